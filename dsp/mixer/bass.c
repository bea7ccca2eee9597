/* The LFE channel, behind a Linkwitz-Riley crossover of the fourth order,
 * whose halves are in phase and add up to a flat response.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mixer/bass.h"

#include "units.h"

#include <string.h>

#define PLAYBACK_GAIN 10 /* dB, that a decoder gives the LFE */

enum {
  SHARE_LOW, /* of the low-passed sum, in the LFE */
  SHARE_WHOLE, /* of each other speaker's own signal */
  SHARE_HIGH, /* and of that signal high-passed */
  SHARES
};

static void
fill_lfe (UpmixBass *bass, UpmixStage *stage)
{
  const UpmixSection section = { stage->config.lfe_cutoff, M_SQRT1_2,
    .low = 1 };
  const UpmixRouting *routing = stage->routing;
  Upmix *upmix = stage->upmix;
  const float *const *sum = (const float *const *) stage->scratch;
  UpmixTerm terms[UPMIX_FEEDS];
  int count = 0;

  /* The surrounds count as in the fold-down, or the upmix would add bass. */
  for (int c = 0; c < routing->channels; c++) {
    UpmixFeed feed = routing->feed[c];
    float gain = upmix_feed_is_surround (feed)
        ? upmix_fold_down_gain (&stage->config)
        : 1;

    if (feed != UPMIX_FEED_LFE)
      terms[count++] = (UpmixTerm){ stage->feed[feed], gain, gain };
  }
  upmix->kernels->mix (stage->scratch[0], terms, count, upmix->hop);
  upmix_filter_run (&bass->low, (UpmixSection[]){ section, section },
      upmix->config.rate, sum, stage->scratch, 1, upmix->valid, NULL);
  upmix_glide_mix (
      &bass->glide, upmix, SHARE_LOW, sum, 1, stage->feed[UPMIX_FEED_LFE]);
}

static void
relieve_speakers (UpmixBass *bass, UpmixStage *stage)
{
  const UpmixSection section = { stage->config.lfe_cutoff, M_SQRT1_2,
    .high = 1 };
  Upmix *upmix = stage->upmix;
  float *speakers[UPMIX_FEEDS];
  int count = 0;

  for (int c = 0; c < stage->routing->channels; c++)
    if (stage->routing->feed[c] != UPMIX_FEED_LFE)
      speakers[count++] = stage->feed[stage->routing->feed[c]];
  upmix_filter_run (&bass->high, (UpmixSection[]){ section, section },
      upmix->config.rate, (const float *const *) speakers, stage->scratch,
      count, upmix->valid, NULL);
  for (int i = 0; i < count; i++)
    upmix_glide_mix (&bass->glide, upmix, SHARE_WHOLE,
        (const float *[]){ speakers[i], stage->scratch[i] }, 2, speakers[i]);
}

void
upmix_bass_run (UpmixBass *bass, UpmixStage *stage)
{
  const UpmixConfig *config = &stage->config;
  bool moves = config->lfe == UPMIX_LFE_MOVE;
  const float goal[SHARES] = { config->lfe == UPMIX_LFE_OFF
        ? 0
        : upmix_from_db (config->lfe_gain - PLAYBACK_GAIN),
    !moves, moves };

  upmix_glide_step (&bass->glide, stage->upmix, goal, SHARES);
  if (upmix_glide_is_used (&bass->glide, SHARE_LOW))
    fill_lfe (bass, stage);
  else
    memset (&bass->low, 0, sizeof bass->low);
  if (upmix_glide_is_used (&bass->glide, SHARE_HIGH))
    relieve_speakers (bass, stage);
  else
    memset (&bass->high, 0, sizeof bass->high);
}
