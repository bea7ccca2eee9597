/* Audio buffers, mapped so that the core can read or write them.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/gstupmixsamples.h"

/* The core's speaker masks are GStreamer's channel masks. */
G_STATIC_ASSERT (UPMIX_SPEAKER_LFE == GST_AUDIO_CHANNEL_POSITION_MASK (LFE1));
G_STATIC_ASSERT (
    UPMIX_SPEAKER_SIDE_LEFT == GST_AUDIO_CHANNEL_POSITION_MASK (SIDE_LEFT));
G_STATIC_ASSERT (UPMIX_SPEAKER_TOP_REAR_LEFT
    == GST_AUDIO_CHANNEL_POSITION_MASK (TOP_REAR_LEFT));

gint
gst_upmix_samples_speakers (const GstAudioInfo *info)
{
  guint64 mask = 0;

  if (GST_AUDIO_INFO_IS_UNPOSITIONED (info)
      || info->channels > UPMIX_MAX_OUTPUTS
      || !gst_audio_channel_positions_to_mask (
          info->position, info->channels, FALSE, &mask))
    return 0;
  return mask <= G_MAXINT ? (gint) mask : 0;
}

void
gst_upmix_samples_describe (const GstAudioInfo *info, UpmixConfig *config)
{
  gint width = GST_AUDIO_INFO_WIDTH (info);

  config->rate = info->rate;
  config->channels = info->channels;
  config->speakers = gst_upmix_samples_speakers (info);
  if (GST_AUDIO_INFO_IS_FLOAT (info))
    config->format = width == 32 ? UPMIX_FORMAT_F32 : UPMIX_FORMAT_F64;
  else
    config->format = width == 32 ? UPMIX_FORMAT_S32 : UPMIX_FORMAT_S16;
}

static gboolean
is_aligned (const GstAudioBuffer *map)
{
  for (gint i = 0; i < map->n_planes; i++)
    if ((guintptr) map->planes[i] % GST_AUDIO_BUFFER_BPS (map))
      return FALSE;
  return TRUE;
}

static gboolean
matches_format (const GstAudioInfo *info, GstBuffer *buffer)
{
  GstAudioMeta *meta = gst_buffer_get_audio_meta (buffer);

  if (meta)
    return meta->info.finfo == info->finfo && meta->info.rate == info->rate
        && meta->info.channels == info->channels
        && meta->info.layout == info->layout;
  return info->layout == GST_AUDIO_LAYOUT_INTERLEAVED
      && gst_buffer_get_size (buffer) % info->bpf == 0;
}

gboolean
gst_upmix_samples_map (
    GstUpmixSamples *samples, const GstAudioInfo *info, GstBuffer *buffer)
{
  if (!matches_format (info, buffer)
      || !gst_audio_buffer_map (&samples->map, info, buffer, GST_MAP_READ))
    return FALSE;
  samples->frames = samples->map.n_samples;
  if (is_aligned (&samples->map)) {
    samples->buffer = gst_buffer_ref (buffer);
    return TRUE;
  }

  /* A parser may cut its buffers out of a file at any byte, but the core needs
   * each sample aligned to its own size. A copy is aligned. */
  gst_audio_buffer_unmap (&samples->map);
  samples->buffer = gst_buffer_copy_deep (buffer);
  return gst_audio_buffer_map (
      &samples->map, info, samples->buffer, GST_MAP_READ);
}

void
gst_upmix_samples_allocate (
    GstUpmixSamples *samples, const GstAudioInfo *info, gsize frames)
{
  /* Alignment to 64 bytes suits the widest vectors. */
  GstAllocationParams params = { .align = 63 };

  samples->buffer = NULL;
  samples->frames = frames;
  if (frames == 0)
    return;
  samples->buffer = gst_buffer_new_allocate (NULL, frames * info->bpf, &params);
  if (info->layout == GST_AUDIO_LAYOUT_NON_INTERLEAVED)
    gst_buffer_add_audio_meta (samples->buffer, info, frames, NULL);
  gst_audio_buffer_map (&samples->map, info, samples->buffer, GST_MAP_WRITE);
}

void
gst_upmix_samples_copy (GstUpmixSamples *part, const GstUpmixSamples *whole,
    gsize first, gsize frames)
{
  const GstAudioBuffer *map = &whole->map;
  gsize frame_size = map->info.bpf / map->n_planes;

  gst_upmix_samples_allocate (part, &map->info, frames);
  for (gint plane = 0; plane < map->n_planes; plane++)
    memcpy (part->map.planes[plane],
        (guint8 *) map->planes[plane] + first * frame_size,
        frames * frame_size);
}

UpmixBuffer
gst_upmix_samples_at (const GstUpmixSamples *samples, gsize frame)
{
  const GstAudioBuffer *map = &samples->map;
  UpmixBuffer at = { .stride = 1 };
  gsize size;

  if (!samples->buffer)
    return at;
  size = GST_AUDIO_BUFFER_BPS (map);
  if (map->n_planes == 1)
    at.stride = map->info.channels;
  for (gint c = 0; c < map->info.channels; c++) {
    guint8 *first = map->n_planes == 1 ? (guint8 *) map->planes[0] + c * size
                                       : map->planes[c];

    at.channel[c] = first + frame * at.stride * size;
  }
  return at;
}

gboolean
gst_upmix_samples_are_silent (const GstUpmixSamples *samples)
{
  const GstAudioBuffer *map = &samples->map;
  gsize size = GST_AUDIO_BUFFER_PLANE_SIZE (map);
  gsize width = GST_AUDIO_BUFFER_BPS (map);
  /* Minus zero is silence too, so the byte with the sign of a float may be
   * 0x80. For integers, the index `width` matches no byte. */
  gsize sign = !GST_AUDIO_INFO_IS_FLOAT (&map->info) ? width
      : G_BYTE_ORDER == G_LITTLE_ENDIAN              ? width - 1
                                                     : 0;

  for (gint plane = 0; plane < map->n_planes; plane++) {
    const guint8 *bytes = map->planes[plane];

    for (gsize i = 0; i < size; i++)
      if (bytes[i] && (bytes[i] != 0x80 || i % width != sign))
        return FALSE;
  }
  return TRUE;
}

GstBuffer *
gst_upmix_samples_unmap (GstUpmixSamples *samples)
{
  if (samples->buffer)
    gst_audio_buffer_unmap (&samples->map);
  return samples->buffer;
}
