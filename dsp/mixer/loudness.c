/* Loudness by ITU-R BS.1770, and the gain that matches output to input.
 *
 * That gain is the ratio of two long means which rise and fall together. So it
 * follows what the upmix does to the sound, and not the sound's dynamics.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mixer/loudness.h"

#include "units.h"

#define MEAN_TIME 4.0
#define GAIN_TIME 1.0
#define SETTLE_TIME 0.03 /* of the gain, at first */
#define LARGEST_GAIN 30
#define SILENCE 1e-14 /* mean square */

/* The analogue filters behind the standard's coefficients for 48 kHz. */
static const UpmixSection k_weighting[] = {
  { 1681.974, 0.7071752, 1.584865, 1.258721 / 0.7071752, 1 },
  { 38.13547, 0.5003270, 1.004995, 0, 0 },
};

/* Speakers from 60 to 120 degrees off the front count 1.5 dB more. The rears
 * of 7.1 stand further back. */
static double
weight_of (const UpmixRouting *routing, UpmixFeed feed)
{
  if (feed == UPMIX_FEED_LFE)
    return 0;
  if (routing->channels == UPMIX_FEEDS)
    return feed >= UPMIX_FEED_SIDE_LEFT ? 1.41 : 1;
  return upmix_feed_is_surround (feed) ? 1.41 : 1;
}

static double
weigh (UpmixFilter *filter, int rate, const UpmixRouting *routing,
    const float *const *signals, int count, size_t frames)
{
  float energy[UPMIX_FILTER_SIGNALS];
  double sum = 0;

  upmix_filter_run (
      filter, k_weighting, rate, signals, NULL, count, frames, energy);
  for (int c = 0; c < count; c++)
    sum += energy[c] * (count > 2 ? weight_of (routing, routing->feed[c]) : 1);
  return sum;
}

double
upmix_loudness_of_input (
    UpmixFilter *filter, const UpmixStage *stage, int channels)
{
  const Upmix *upmix = stage->upmix;
  const float *signals[UPMIX_MAX_INPUTS] = { 0 };

  for (int c = 0; c < channels; c++)
    signals[c] = upmix->frame[c][0];
  return weigh (filter, upmix->config.rate, stage->routing, signals, channels,
      upmix->valid);
}

double
upmix_loudness_of_speakers (UpmixFilter *filter, const UpmixStage *stage,
    const float *const *channels, size_t frames)
{
  return weigh (filter, stage->config.rate, stage->routing, channels,
      stage->routing->channels, frames);
}

static float
wanted_decibels (UpmixMatch *match, const UpmixStage *stage)
{
  const Upmix *upmix = stage->upmix;
  double step = upmix_smoothing (upmix->hop_time, MEAN_TIME), in, out;
  const float *speakers[UPMIX_FEEDS] = { 0 };

  for (int c = 0; c < stage->routing->channels; c++)
    speakers[c] = stage->feed[stage->routing->feed[c]];
  in = upmix_loudness_of_input (
      &match->in_filter, stage, upmix->config.channels > 1 ? 2 : 1);
  out = upmix_loudness_of_speakers (
      &match->out_filter, stage, speakers, upmix->valid);
  if (in <= SILENCE * (double) upmix->hop)
    return match->decibels;
  match->in += step * (in - match->in);
  match->out += step * (out - match->out);
  match->age += upmix->hop_time;
  return upmix_clamp ((float) (10 * log10 (match->in / (match->out + 1e-30))),
      -LARGEST_GAIN, LARGEST_GAIN);
}

void
upmix_match_run (UpmixMatch *match, UpmixStage *stage)
{
  Upmix *upmix = stage->upmix;
  bool on = stage->config.match_loudness;
  float before = match->decibels, wanted;
  UpmixTerm term;

  if (!on || match->envelopment != stage->config.envelopment)
    match->in = match->out = match->age = 0;
  match->envelopment = stage->config.envelopment;
  match->hops += match->hops < 2 && upmix->valid > 0;
  if ((!on && before == 0) || upmix->valid == 0)
    return;

  wanted = on ? wanted_decibels (match, stage) : 0;
  /* A stream starts at the right gain, with nothing to glide from. */
  if (match->hops == 1)
    before = match->decibels = wanted;
  if (upmix->valid == upmix->hop)
    match->decibels += (wanted - before)
        * upmix_smoothing (
            upmix->hop_time, fmin (SETTLE_TIME + match->age / 4, GAIN_TIME));
  if (!on && fabsf (match->decibels) < 0.01f)
    match->decibels = 0;
  term = (UpmixTerm){ NULL, upmix_from_db (before),
    upmix_from_db (match->decibels) };
  for (int c = 0; c < stage->routing->channels; c++) {
    float *signal = stage->feed[stage->routing->feed[c]];

    term.signal = signal;
    upmix->kernels->mix (signal, &term, 1, upmix->hop);
  }
}
