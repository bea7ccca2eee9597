/* How much of each part each speaker gets.
 *
 * Each channel of the input goes to its own speaker, or to those that stand in
 * for it. Then parts of it move to speakers that would be silent. What one
 * speaker gains in the fold-down, another loses. So the fold-down is that of
 * the input, however good or bad the split was.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/placement.h"

/* The share of what left and right have in common that moves to the centre. */
static float
center_share (const UpmixPlacement *placement)
{
  const UpmixWiring *wiring = &placement->wiring;

  if (!(wiring->layout & UPMIX_SPEAKER_CENTER)
      || !wiring->pair[UPMIX_PAIR_FRONT])
    return 0;
  return placement->center
      * (wiring->fed & UPMIX_SPEAKER_CENTER ? placement->upmix : 1);
}

static void
place_input (const UpmixDesk *desk, UpmixRole roles, int but)
{
  const UpmixChannelMap *in = &desk->wiring->in;

  for (int c = 0; c < in->count; c++)
    if (in->speaker[c].role & roles && !(in->speaker[c].bit & but))
      upmix_desk_send_input (desk, c);
}

static void
place_voice (const UpmixDesk *desk, const UpmixPlacement *placement, float gain)
{
  if (desk->wiring->pair[UPMIX_PAIR_FRONT])
    upmix_desk_send_pair (desk, UPMIX_PART_VOICE, UPMIX_FRONTS, gain);
  upmix_desk_move_to_middle (desk, UPMIX_PART_VOICE_CENTER, UPMIX_FRONTS,
      UPMIX_SPEAKER_CENTER, gain * center_share (placement));
  if (desk->wiring->pair[UPMIX_PAIR_FRONT] && desk->wiring->surrounds)
    upmix_desk_move (desk, UPMIX_PART_EDGE_VOICE, UPMIX_FRONTS,
        desk->wiring->surrounds, gain * placement->upmix * placement->wrap);
  if (desk->wiring->in.mask & UPMIX_SPEAKER_CENTER)
    upmix_desk_send (
        desk, UPMIX_PART_CENTER_CHANNEL_VOICE, UPMIX_SPEAKER_CENTER, gain);
}

/* The parts come as a stereo pair. Of surround input they are parts of its
 * fold-down, in which all that is behind or above counts as ambience. */
static void
place_parts (UpmixDesk desk, const UpmixPlacement *placement)
{
  UpmixOutput output = placement->output;

  if (output == UPMIX_OUTPUT_VOICE)
    place_voice (&desk, placement, 1);
  if (output == UPMIX_OUTPUT_ACCOMPANIMENT) {
    place_input (&desk, UPMIX_ROLES_ALL, 0);
    place_voice (&desk, placement, -1);
  }
  if (output == UPMIX_OUTPUT_PRIMARY || output == UPMIX_OUTPUT_SPLIT) {
    place_input (&desk, UPMIX_ROLE_FRONT | UPMIX_ROLE_CENTER,
        desk.wiring->pair[UPMIX_PAIR_FRONT]);
    upmix_desk_send_pair (&desk, UPMIX_PART_PRIMARY, UPMIX_FRONTS, 1);
  }
  if (output == UPMIX_OUTPUT_AMBIENCE || output == UPMIX_OUTPUT_SPLIT) {
    desk.first_row = output == UPMIX_OUTPUT_SPLIT ? UPMIX_SIDES : 0;
    place_input (&desk, UPMIX_ROLES_AMBIENT, 0);
    upmix_desk_send_pair (&desk, UPMIX_PART_AMBIENCE, UPMIX_FRONTS, 1);
  }
}

/* What moves from left and right to the speakers behind. */
static void
feed_surrounds (const UpmixDesk *desk, const UpmixPlacement *placement)
{
  int surrounds = desk->wiring->surrounds;
  float upmix = placement->upmix;
  float gain = upmix_desk_move (desk, UPMIX_PART_AMBIENCE, UPMIX_FRONTS,
      surrounds, upmix * placement->ambience_gain * placement->surround);

  if (upmix_wiring_layout_has (desk->wiring, UPMIX_SIDE_PAIR | UPMIX_REAR_PAIR))
    upmix_desk_share (desk, UPMIX_PART_AMBIENCE, UPMIX_PART_DIFFUSED_AMBIENCE,
        surrounds, UPMIX_REAR_PAIR, gain);
  if (desk->wiring->layout & UPMIX_SPEAKER_REAR_CENTER)
    upmix_desk_share_with_middle (desk, UPMIX_PART_AMBIENCE,
        UPMIX_PART_DIFFUSED_AMBIENCE, surrounds, UPMIX_SPEAKER_REAR_CENTER,
        gain);

  upmix_desk_move (
      desk, UPMIX_PART_EDGE, UPMIX_FRONTS, surrounds, upmix * placement->wrap);
  if (placement->decodes) {
    upmix_desk_send_pair (desk, UPMIX_PART_ENCODED, UPMIX_FRONTS, -upmix);
    upmix_desk_send_pair (desk, UPMIX_PART_DECODED, surrounds, upmix);
  }
}

/* The input's surrounds share their ambience with the speakers behind that it
 * has nothing for. What they have in common belongs between them. */
static void
spread_surrounds (const UpmixDesk *desk, float gain)
{
  const UpmixWiring *wiring = desk->wiring;
  int back = wiring->pair[UPMIX_PAIR_BACK];
  int other = back ^ (UPMIX_SIDE_PAIR | UPMIX_REAR_PAIR);

  if (upmix_wiring_is_free (wiring, other))
    upmix_desk_share (desk, UPMIX_PART_BACK_AMBIENCE,
        UPMIX_PART_DIFFUSED_BACK_AMBIENCE, back, other, gain);
  if (wiring->layout & ~wiring->in.mask & UPMIX_SPEAKER_REAR_CENTER) {
    upmix_desk_share_with_middle (desk, UPMIX_PART_BACK_AMBIENCE,
        UPMIX_PART_DIFFUSED_BACK_AMBIENCE, back, UPMIX_SPEAKER_REAR_CENTER,
        gain);
    upmix_desk_move_to_middle (
        desk, UPMIX_PART_BACK_CENTER, back, UPMIX_SPEAKER_REAR_CENTER, 1);
  }
}

/* Applies the ambience's gain in a pair of the input, and lifts its share. */
static void
place_ambience (
    const UpmixDesk *desk, const UpmixPlacement *placement, int pair)
{
  const UpmixWiring *wiring = desk->wiring;
  UpmixPairParts parts = upmix_pair_parts (pair);
  int own = wiring->pair[pair], above = wiring->above[pair];
  float gain = placement->ambience_gain;

  upmix_desk_send_pair (desk, parts.ambience, own, gain - 1);
  if (!above)
    return;
  upmix_desk_send_pair (desk, parts.height, own, gain - 1);
  gain = upmix_desk_move (desk, parts.height, own, above,
      gain * (1 - placement->held_down)
          * (wiring->fed & above ? placement->upmix : 1));
  /* With no pair behind to fill the top rears, the fronts do. */
  if (pair == UPMIX_PAIR_FRONT && wiring->layout & UPMIX_TOP_REARS)
    upmix_desk_share (desk, parts.height, UPMIX_PART_DIFFUSED_HEIGHT, above,
        UPMIX_TOP_REARS,
        gain * (wiring->pair[UPMIX_PAIR_BACK] ? placement->upmix : 1));
}

/* The room has the same power however many speakers share it. It holds the
 * voice too, so it never goes up. */
static void
place_room (const UpmixDesk *desk, float gain)
{
  int second = UPMIX_PART_ROOM + UPMIX_SIDES;

  if (upmix_wiring_layout_has (
          desk->wiring, UPMIX_SIDE_PAIR | UPMIX_REAR_PAIR)) {
    gain /= sqrtf (2);
    upmix_desk_send_pair (desk, second, UPMIX_REAR_PAIR, gain);
  } else if (desk->wiring->layout & UPMIX_SPEAKER_REAR_CENTER) {
    gain /= sqrtf (1.5f);
    upmix_desk_send (desk, second, UPMIX_SPEAKER_REAR_CENTER, gain);
  }
  upmix_desk_send_pair (desk, UPMIX_PART_ROOM, UPMIX_SIDE_PAIR, gain);
}

static void
place_in_speakers (UpmixDesk desk, const UpmixPlacement *placement)
{
  const UpmixWiring *wiring = desk.wiring;

  place_input (&desk, UPMIX_ROLES_ALL, 0);
  place_voice (&desk, placement, placement->dialogue_gain - 1);
  upmix_desk_move_to_middle (&desk,
      placement->voice_in_center ? UPMIX_PART_VOICE_CENTER : UPMIX_PART_CENTER,
      UPMIX_FRONTS, UPMIX_SPEAKER_CENTER, center_share (placement));
  for (int pair = 0; pair < UPMIX_PAIRS; pair++)
    if (wiring->pair[pair])
      place_ambience (&desk, placement, pair);
  if (wiring->pair[UPMIX_PAIR_FRONT] && wiring->surrounds)
    feed_surrounds (&desk, placement);
  if (wiring->pair[UPMIX_PAIR_BACK])
    spread_surrounds (&desk, placement->ambience_gain);
  place_room (&desk, placement->fill);
}

static void
place_voice_alone (UpmixDesk desk, const UpmixPlacement *placement)
{
  place_voice (&desk, placement, placement->dialogue_gain);
}

/* Mono is all primary and all centre, so the input itself stands in for those
 * parts, and only the voice needs a split. It is one speaker's worth of sound,
 * and so it counts 3 dB less in each of left and right. */
static void
adapt_to_mono (UpmixMatrix *stereo, UpmixMatrix *mono)
{
  upmix_matrix_init (mono, stereo->rows, 1, UPMIX_PARTS);
  for (int c = 0; c < stereo->rows; c++) {
    const float *input = upmix_matrix_row (stereo, c);
    const float *parts = upmix_matrix_signal_gains (stereo, c);
    float *mono_parts = upmix_matrix_signal_gains (mono, c);
    float sum = input[UPMIX_LEFT] + input[UPMIX_RIGHT]
        + parts[UPMIX_PART_CENTER] + parts[UPMIX_PART_PRIMARY + UPMIX_LEFT]
        + parts[UPMIX_PART_PRIMARY + UPMIX_RIGHT];
    float voice = parts[UPMIX_PART_VOICE + UPMIX_LEFT]
        + parts[UPMIX_PART_VOICE + UPMIX_RIGHT]
        + parts[UPMIX_PART_VOICE_CENTER];

    upmix_matrix_row (mono, c)[0] = sum / (float) M_SQRT2;
    mono_parts[UPMIX_PART_VOICE_CENTER] = voice / (float) M_SQRT2;
    for (int part = UPMIX_PART_ROOM; part < UPMIX_PARTS; part++)
      mono_parts[part] = parts[part];
  }
}

static void
fill (const UpmixPlacement *placement,
    void (*place) (UpmixDesk desk, const UpmixPlacement *placement),
    UpmixMatrix *matrix)
{
  const UpmixWiring *wiring = &placement->wiring;
  bool mono = wiring->channels == 1;
  int rows = placement->output == UPMIX_OUTPUT_SPLIT
      ? 2 * UPMIX_SIDES
      : __builtin_popcount (wiring->layout);
  UpmixMatrix stereo;
  UpmixDesk desk = { wiring, placement->gains, mono ? &stereo : matrix };

  upmix_matrix_init (
      desk.matrix, rows, mono ? UPMIX_SIDES : wiring->channels, UPMIX_PARTS);
  place (desk, placement);
  if (mono)
    adapt_to_mono (&stereo, matrix);
}

void
upmix_placement_fill_matrix (
    const UpmixPlacement *placement, UpmixMatrix *matrix)
{
  fill (placement,
      placement->output == UPMIX_OUTPUT_SPEAKERS ? place_in_speakers
                                                 : place_parts,
      matrix);
}

void
upmix_placement_fill_voice (
    const UpmixPlacement *placement, UpmixMatrix *matrix)
{
  fill (placement, place_voice_alone, matrix);
}
