/* The chain of audiounmix. Only the change is synthesized, and the matrix adds
 * it to the input, so a remix at unity gain is exact.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/unmixer/chain.h"

#define SETTINGS(member) offsetof (UpmixUnmixerSettings, member)

static const UpmixLink links[] = {
  { &upmix_stft_stage, SETTINGS (stft) },
  { &upmix_separate_stage, SETTINGS (scene) },
  { &upmix_report_stage, SETTINGS (report) },
  { &upmix_remix_stage, SETTINGS (remix) },
  { &upmix_inverse_stft_stage },
  { &upmix_matrix_stage, SETTINGS (matrix) },
  { NULL },
};

/* The input has to be a layout with a ring, and with no speakers outside it but
 * the centre and the LFE, since no stem would hold their sound. */
static bool
is_supported (const UpmixChannelMap *input, int ring)
{
  int outside = upmix_channel_map_select (
      input, UPMIX_ROLE_CENTER | UPMIX_ROLE_LFE, NULL);

  for (int layout = 0; layout < UPMIX_LAYOUT_COUNT; layout++)
    if (upmix_layout_speakers (layout) == input->mask)
      return (ring == UPMIX_MIN_RING || ring == UPMIX_MAX_RING)
          && ring + outside == input->count;
  return false;
}

static float
clockwise_angle (const UpmixSpeaker *speaker)
{
  return speaker->azimuth < 0 ? speaker->azimuth + 360 : speaker->azimuth;
}

/* Lists the channels of the ring (see scene.h), and returns their number. */
static int
find_ring (const UpmixChannelMap *input, int *ring)
{
  int channel[UPMIX_MAX_CHANNELS];
  int count = upmix_channel_map_select (
      input, UPMIX_ROLE_FRONT | UPMIX_ROLE_SURROUND, channel);

  for (int i = 0; i < count; i++) {
    int place = 0;

    for (int j = 0; j < count; j++)
      place += clockwise_angle (&input->speaker[channel[j]])
          < clockwise_angle (&input->speaker[channel[i]]);
    ring[place] = channel[i];
  }
  return count;
}

/* The centre and the LFE are stems as they are. */
static void
route_stems (
    UpmixMatrixSettings *out, const UpmixChannelMap *input, int objects)
{
  UpmixMatrix *matrix = &out->matrix;
  int center = upmix_channel_map_find (input, UPMIX_ROLE_CENTER);
  int lfe = upmix_channel_map_find (input, UPMIX_ROLE_LFE);

  out->speakers = upmix_channel_map_new (0, UPMIX_STEM_OBJECTS + objects);
  upmix_matrix_init (matrix, out->speakers.count, input->count, 1 + objects);
  upmix_matrix_signal_gains (matrix, UPMIX_STEM_BED)[0] = 1;
  if (center >= 0)
    upmix_matrix_row (matrix, UPMIX_STEM_CENTER)[center] = 1;
  if (lfe >= 0)
    upmix_matrix_row (matrix, UPMIX_STEM_LFE)[lfe] = 1;
  for (int i = 0; i < objects; i++)
    upmix_matrix_signal_gains (matrix, UPMIX_STEM_OBJECTS + i)[1 + i] = 1;
}

/* The channels outside the ring belong to neither the bed nor the objects, so
 * only the whole mix has them. */
static void
route_speakers (UpmixMatrixSettings *out, const UpmixChannelMap *input,
    const UpmixStftSettings *ring, UpmixUnmixOutput output)
{
  UpmixMatrix *matrix = &out->matrix;

  out->speakers = *input;
  upmix_matrix_init (matrix, input->count, input->count, ring->count);
  for (int c = 0; c < input->count && output == UPMIX_UNMIX_MIX; c++)
    upmix_matrix_row (matrix, c)[c] = 1;
  for (int i = 0; i < ring->count; i++) {
    int c = ring->channel[i];

    upmix_matrix_row (matrix, c)[c] = upmix_remix_input_gain (output);
    upmix_matrix_signal_gains (matrix, c)[i] = 1;
  }
}

static UpmixStatus
complete (void *chain_settings, const UpmixChannelMap *input, UpmixShape *shape)
{
  UpmixUnmixerSettings *settings = chain_settings;
  UpmixStftSettings *ring = &settings->stft;

  ring->count = find_ring (input, ring->channel);
  settings->remix.objects = upmix_scene_objects (&settings->scene);
  if (settings->remix.output == UPMIX_UNMIX_STEMS)
    route_stems (&settings->matrix, input, settings->remix.objects);
  else
    route_speakers (&settings->matrix, input, ring, settings->remix.output);

  shape->channels = settings->matrix.speakers.count;
  shape->speakers = settings->matrix.speakers.mask;
  return is_supported (input, ring->count) ? UPMIX_OK : UPMIX_ERROR_CHANNELS;
}

const UpmixChainClass upmix_unmixer_chain = { links, complete };
