/* Which speaker each channel is for, in FFmpeg's terms and in GStreamer's.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/speakers.h"

#include <gst/audio/audio.h>

#define REARS (AV_CH_BACK_LEFT | AV_CH_BACK_RIGHT)
#define SIDES (AV_CH_SIDE_LEFT | AV_CH_SIDE_RIGHT)
#define TOP_FRONTS (AV_CH_TOP_FRONT_LEFT | AV_CH_TOP_FRONT_RIGHT)
#define TOP_REARS (AV_CH_TOP_BACK_LEFT | AV_CH_TOP_BACK_RIGHT)

#define PAIR(av, gst) \
  { \
    AV_CH_##av, GST_AUDIO_CHANNEL_POSITION_MASK (gst) \
  }

/* This is GStreamer's order. FFmpeg's is the same for the speakers of the
 * element's layouts, but not for all that an input can have. */
static const struct {
  guint64 av, gst;
} pairs[] = {
  PAIR (FRONT_LEFT, FRONT_LEFT),
  PAIR (FRONT_RIGHT, FRONT_RIGHT),
  PAIR (FRONT_CENTER, FRONT_CENTER),
  PAIR (LOW_FREQUENCY, LFE1),
  PAIR (BACK_LEFT, REAR_LEFT),
  PAIR (BACK_RIGHT, REAR_RIGHT),
  PAIR (FRONT_LEFT_OF_CENTER, FRONT_LEFT_OF_CENTER),
  PAIR (FRONT_RIGHT_OF_CENTER, FRONT_RIGHT_OF_CENTER),
  PAIR (BACK_CENTER, REAR_CENTER),
  PAIR (LOW_FREQUENCY_2, LFE2),
  PAIR (SIDE_LEFT, SIDE_LEFT),
  PAIR (SIDE_RIGHT, SIDE_RIGHT),
  PAIR (TOP_FRONT_LEFT, TOP_FRONT_LEFT),
  PAIR (TOP_FRONT_RIGHT, TOP_FRONT_RIGHT),
  PAIR (TOP_FRONT_CENTER, TOP_FRONT_CENTER),
  PAIR (TOP_CENTER, TOP_CENTER),
  PAIR (TOP_BACK_LEFT, TOP_REAR_LEFT),
  PAIR (TOP_BACK_RIGHT, TOP_REAR_RIGHT),
  PAIR (TOP_SIDE_LEFT, TOP_SIDE_LEFT),
  PAIR (TOP_SIDE_RIGHT, TOP_SIDE_RIGHT),
  PAIR (TOP_BACK_CENTER, TOP_REAR_CENTER),
  PAIR (BOTTOM_FRONT_CENTER, BOTTOM_FRONT_CENTER),
  PAIR (BOTTOM_FRONT_LEFT, BOTTOM_FRONT_LEFT),
  PAIR (BOTTOM_FRONT_RIGHT, BOTTOM_FRONT_RIGHT),
  PAIR (WIDE_LEFT, WIDE_LEFT),
  PAIR (WIDE_RIGHT, WIDE_RIGHT),
  PAIR (SURROUND_DIRECT_LEFT, SURROUND_LEFT),
  PAIR (SURROUND_DIRECT_RIGHT, SURROUND_RIGHT),
};

/* FFmpeg has no name for these, or not in every release. What it calls 4.1 is
 * not the layout of that name. */
static const struct {
  guint64 mask;
  const gchar *name;
} names[] = {
  { AV_CH_LAYOUT_QUAD | AV_CH_LOW_FREQUENCY, "4.1" },
  { AV_CH_LAYOUT_2_2 | AV_CH_LOW_FREQUENCY, "4.1(side)" },
  { AV_CH_LAYOUT_4POINT1, "4.0+LFE" },
  { AV_CH_LAYOUT_5POINT1_BACK | TOP_FRONTS, "5.1.2" },
  { AV_CH_LAYOUT_5POINT1_BACK | TOP_FRONTS | TOP_REARS, "5.1.4" },
  { AV_CH_LAYOUT_7POINT1 | TOP_FRONTS, "7.1.2" },
  { AV_CH_LAYOUT_7POINT1 | TOP_FRONTS | TOP_REARS, "7.1.4" },
};

Speakers
speakers_from_layout (const AVChannelLayout *layout)
{
  static const guint64 usual[] = { 0, AV_CH_LAYOUT_MONO, AV_CH_LAYOUT_STEREO,
    AV_CH_LAYOUT_SURROUND, AV_CH_LAYOUT_QUAD, AV_CH_LAYOUT_5POINT0_BACK,
    AV_CH_LAYOUT_5POINT1_BACK, AV_CH_LAYOUT_6POINT1, AV_CH_LAYOUT_7POINT1 };
  gint count = layout->nb_channels;
  guint64 mask;

  if (count <= 2
      || (layout->order == AV_CHANNEL_ORDER_UNSPEC
          && count < (gint) G_N_ELEMENTS (usual)))
    return (Speakers){ count, usual[count] };
  mask = av_channel_layout_subset (layout, G_MAXUINT64);
  return (Speakers){ count, av_popcount64 (mask) == count ? mask : 0 };
}

AVChannelLayout
speakers_to_layout (Speakers speakers)
{
  return (AVChannelLayout){
    .order = speakers.mask ? AV_CHANNEL_ORDER_NATIVE : AV_CHANNEL_ORDER_UNSPEC,
    .nb_channels = speakers.count,
    .u.mask = speakers.mask,
  };
}

Speakers
speakers_from_gst (gint count, guint64 mask)
{
  Speakers speakers = { count };

  for (guint i = 0; i < G_N_ELEMENTS (pairs); i++)
    speakers.mask |= mask & pairs[i].gst ? pairs[i].av : 0;
  return speakers;
}

guint64
speakers_to_gst (Speakers speakers)
{
  guint64 mask = 0;

  for (guint i = 0; i < G_N_ELEMENTS (pairs); i++)
    mask |= speakers.mask & pairs[i].av ? pairs[i].gst : 0;
  return speakers.count > 1 && av_popcount64 (mask) == speakers.count ? mask
                                                                      : 0;
}

gchar *
speakers_describe (Speakers speakers)
{
  AVChannelLayout layout = speakers_to_layout (speakers);
  gchar name[256];

  if (!speakers.mask)
    return g_strdup_printf (_ ("%d channels without speakers"), speakers.count);
  for (guint i = 0; i < G_N_ELEMENTS (names); i++)
    if (names[i].mask == speakers.mask)
      return g_strdup (names[i].name);
  av_channel_layout_describe (&layout, name, sizeof name);
  return g_strdup (name);
}

Speakers
speakers_swap_surrounds (Speakers speakers)
{
  guint64 surrounds = speakers.mask & (REARS | SIDES);

  if (surrounds == REARS || surrounds == SIDES)
    speakers.mask ^= REARS | SIDES;
  return speakers;
}

static gint
index_of (guint64 mask, guint64 speaker)
{
  return av_popcount64 (mask & (speaker - 1));
}

gboolean
speakers_map (const AVChannelLayout *from, Speakers to, gint map[SPEAKERS_MAX])
{
  Speakers own = speakers_from_layout (from);
  Speakers named = own.mask & ~to.mask ? speakers_swap_surrounds (own) : own;
  AVChannelLayout plain = speakers_to_layout (own);

  for (gint c = 0; c < to.count; c++)
    map[c] = own.mask && to.mask ? -1 : c;
  if (!own.mask || !to.mask)
    return own.count == to.count;
  if (named.mask & ~to.mask)
    return FALSE;
  if (from->order != AV_CHANNEL_ORDER_CUSTOM || own.count <= 2)
    from = &plain;
  for (gint c = 0; c < own.count; c++) {
    guint64 speaker = 1ULL << av_channel_layout_channel_from_index (from, c);

    /* The two pairs lie five bits apart. */
    if (!(named.mask & speaker))
      speaker = speaker & REARS ? speaker << 5 : speaker >> 5;
    map[index_of (to.mask, speaker)] = c;
  }
  return TRUE;
}

void
speakers_sort_for_gst (Speakers speakers, gint map[SPEAKERS_MAX])
{
  gint sorted[G_N_ELEMENTS (pairs)];
  gint count = 0;

  for (guint i = 0; i < G_N_ELEMENTS (pairs); i++)
    if (speakers.mask & pairs[i].av)
      sorted[count++] = map[index_of (speakers.mask, pairs[i].av)];
  if (count == speakers.count)
    memcpy (map, sorted, count * sizeof *map);
}
