/* What an Upmix has measured or found, for its caller.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "api/instance.h"

uint64_t
upmix_bad_samples (const Upmix *upmix)
{
  return upmix->bad_samples;
}

int
upmix_is_upmixing (const Upmix *upmix)
{
  const UpmixStage *detector =
      upmix_chain_find (&upmix->chain, &upmix_detector_stage);

  return upmix->plan.chain == &upmix_mixer_chain
      && (detector ? upmix_detector_found_stereo (detector)
                   : upmix->stream.channels <= UPMIX_SIDES);
}

/* Whether a report on so many frames is to be given now. */
static bool
is_due (const Upmix *upmix, uint64_t frames)
{
  double interval = upmix->plan.report_interval;

  return interval >= 0 && frames > 0
      && ((double) frames >= interval * upmix->plan.rate
          || upmix_held_frames (upmix) == 0);
}

/* The caller may know a shorter or a longer version of the struct. */
static void
copy_to_caller (void *to, size_t size, const void *from, size_t own_size)
{
  memset (to, 0, size);
  memcpy (to, from, upmix_min_size (size, own_size));
}

/* What the mixer's other stages are doing. */
static void
add_findings (Upmix *upmix, UpmixMeter *meter)
{
  const UpmixSkew *undone = upmix->aligner.undone;
  const UpmixStage *decoder =
      upmix_chain_find (&upmix->chain, &upmix_decoder_stage);

  meter->align_delay = undone ? undone->lag / upmix->plan.rate : 0;
  meter->align_inverted = undone && undone->inverted;
  meter->matrix_decoding = decoder && upmix_decoder_is_decoding (decoder);
  meter->ducked = upmix_ducking_read (
      upmix_chain_find (&upmix->chain, &upmix_ducking_stage));
}

int
upmix_read_meter (Upmix *upmix, UpmixMeter *meter, size_t size)
{
  UpmixStage *stage = upmix_chain_find (&upmix->chain, &upmix_meter_stage);
  UpmixMeter whole;

  if (!stage || !is_due (upmix, upmix_meter_frames (stage)))
    return 0;
  upmix_meter_read (stage, &whole);
  if (upmix->plan.chain == &upmix_mixer_chain)
    add_findings (upmix, &whole);
  copy_to_caller (meter, size, &whole, sizeof whole);
  return 1;
}

int
upmix_read_objects (Upmix *upmix, UpmixObjects *objects, size_t size)
{
  UpmixStage *stage = upmix_chain_find (&upmix->chain, &upmix_report_stage);
  UpmixObjects whole = { 0 };

  if (!stage || !is_due (upmix, upmix_report_frames (stage)))
    return 0;
  upmix_report_read (stage, &whole);
  copy_to_caller (objects, size, &whole, sizeof whole);
  return 1;
}

int
upmix_read_intelligibility (
    Upmix *upmix, UpmixIntelligibility *result, size_t size)
{
  UpmixStage *stage = upmix_chain_find (&upmix->chain, &upmix_rating_stage);
  double interval = upmix->plan.report_interval;
  UpmixIntelligibility whole;

  if (!stage || interval < 0
      || !upmix_rating_read (
          stage, interval, upmix_held_frames (upmix) == 0, &whole))
    return 0;
  copy_to_caller (result, size, &whole, sizeof whole);
  return 1;
}

int
upmix_read_total_intelligibility (
    const Upmix *upmix, UpmixIntelligibility *result, size_t size)
{
  const UpmixStage *stage =
      upmix_chain_find (&upmix->chain, &upmix_rating_stage);
  UpmixIntelligibility whole;

  if (!stage)
    return 0;
  upmix_rating_read_total (stage, &whole);
  copy_to_caller (result, size, &whole, sizeof whole);
  return 1;
}
