/* What the training calls of the core, through native.py: the tables of layers,
 * the bands and the features.
 *
 * A signal comes as its spectra, with interleaved real and imaginary parts, by
 * channel, then by frame, and then by bin. The functions that return an int
 * give 0 if memory runs out.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "nn/network.h"
#include "split/least_squares.h"
#include "split/mlp/features.h"
#include "split/neural/features.h"

#define EXPORT __attribute__ ((visibility ("default")))

/* native.py mirrors these structs. */

typedef struct {
  const float *spectra;
  int frames, frame_size, rate;
  /* For each frame, the `picks` bins about which the caller wants to know. */
  int picks;
  const int *picked;
} Signal;

typedef struct {
  const char *type;
  int inputs[UPMIX_MAX_LAYER_INPUTS], input_count;
  int channels, positions, relu, taps;
} LayerFacts;

typedef struct {
  float features[BIN_FEATURES];
  float fast_residual[4], slow_residual[4], center[2], predicted_mid[2];
  float network_share;
} NeuralBin;

typedef struct {
  float ambience[4], center[2];
} LeastSquaresBin;

EXPORT extern const int upmix_training_bin_features;
const int upmix_training_bin_features = BIN_FEATURES;

/* Describes a row of the table of "neural" or "mlp". Past the end, the type is
 * NULL. `times` gets the model's usual hop time and longest memory. */
EXPORT int upmix_training_layer (
    const char *name, int row, LayerFacts *facts, double times[2]);
/* The weight of each bin in each band, by bin and then by band. */
EXPORT int upmix_training_bands (const Signal *signal, float *weights);
/* `bands` is by frame, then by feature and then by band. */
EXPORT int upmix_training_neural (
    const Signal *signal, float *bands, NeuralBin *bins);
/* MLP_FEATURES for each bin that is picked. */
EXPORT int upmix_training_mlp (const Signal *signal, float *features);
/* The ambience of method=ls, and the primary share of its centre. */
EXPORT int upmix_training_least_squares (
    const Signal *signal, LeastSquaresBin *bins);

/* What a method would be given in a chain. */
typedef struct {
  UpmixStream stream;
  UpmixStft stft;
  UpmixSplit split;
  uint64_t saved_mode;
} Context;

static void
context_init (Context *self, const Signal *signal)
{
  static const UpmixMethodSettings defaults = { 0 };
  UpmixArena *arena = &self->stream.arena;
  size_t size = signal->frame_size;

  *self = (Context){ .saved_mode = upmix_cpu_enter () };
  self->stream.rate = signal->rate;
  self->stream.hop_time = (double) size / 2 / signal->rate;
  upmix_stft_init (&self->stft, arena, UPMIX_CPU_BASELINE, size, size);
  self->split = (UpmixSplit){ &defaults, &self->stream, &self->stft };
  for (int side = 0; side < 2; side++)
    self->split.input[side] = upmix_stft_new_spectrum (&self->stft, arena);
  self->split.center = upmix_stft_new_spectrum (&self->stft, arena);
}

/* Returns false after the last frame, or if memory has run out. */
static bool
context_load_frame (Context *self, const Signal *signal, size_t frame)
{
  size_t bins = signal->frame_size / 2 + 1;

  if (frame == (size_t) signal->frames || self->stream.arena.failed)
    return false;
  for (size_t side = 0; side < 2; side++) {
    const float *from =
        signal->spectra + 2 * bins * (side * signal->frames + frame);

    for (size_t k = 0; k < bins; k++) {
      self->split.input[side].re[k] = from[2 * k];
      self->split.input[side].im[k] = from[2 * k + 1];
    }
  }
  return true;
}

/* Returns whether all memory was granted. */
static int
context_clear (Context *self)
{
  upmix_stft_clear (&self->stft);
  upmix_arena_free (&self->stream.arena);
  upmix_cpu_leave (self->saved_mode);
  return !self->stream.arena.failed;
}

/* Copies one bin's lane out of a struct or an array of vectors. */
static void
copy_lane (float *to, const void *vectors, size_t bytes, size_t bin)
{
  for (size_t i = 0; i < bytes / sizeof (Vec); i++)
    to[i] = ((const Vec *) vectors)[i][bin % LANES];
}

#define COPY_LANE(to, from, bin) copy_lane (to, &(from), sizeof (from), bin)

int
upmix_training_layer (
    const char *name, int row, LayerFacts *facts, double times[2])
{
  static const char *const types[] = {
    [UPMIX_LAYER_INPUT] = "input",
    [UPMIX_LAYER_CONV] = "conv",
    [UPMIX_LAYER_DENSE] = "dense",
    [UPMIX_LAYER_MIN_GRU] = "min_gru",
    [UPMIX_LAYER_ADD] = "add",
    [UPMIX_LAYER_MEAN] = "mean",
    [UPMIX_LAYER_FLATTEN] = "flatten",
    [UPMIX_LAYER_UNFLATTEN] = "unflatten",
  };
  UpmixModel model =
      strcmp (name, "mlp") == 0 ? upmix_mlp_model : upmix_neural_model;
  UpmixArena arena = { 0 };
  UpmixNetwork network;

  /* The table may have changed since its weights were trained. */
  model.weight_count = 0;
  upmix_network_init (&network, &model, &arena, USUAL_HOP_TIME);
  *facts = (LayerFacts){ NULL };
  if (!arena.failed && row < model.count) {
    const UpmixNode *node = &network.nodes[row];

    *facts = (LayerFacts){
      .type = types[node->layer->type],
      .input_count = node->inputs,
      .channels = node->out.channels,
      .positions = node->out.positions,
      .relu = node->layer->activation == UPMIX_RELU,
      .taps = upmix_layer_taps (node->layer),
    };
    memcpy (facts->inputs, node->layer->inputs, sizeof facts->inputs);
  }
  times[0] = model.usual_hop_time;
  times[1] = model.longest_memory;
  upmix_arena_free (&arena);
  return !arena.failed;
}

int
upmix_training_bands (const Signal *signal, float *weights)
{
  Context context;
  Bands bands = { 0 };

  context_init (&context, signal);
  bands_init (&bands, &context.stft, signal->rate, &context.stream.arena);
  for (int k = 0; k <= signal->frame_size / 2; k++) {
    for (int b = 0; b < BANDS; b++) {
      int v = k / LANES;
      bool inside = v >= bands.vectors[b].first && v < bands.vectors[b].end;

      *weights++ = inside ? bands_weight (&bands, b, v)[k % LANES] : 0;
    }
  }
  return context_clear (&context);
}

static void
describe_neural_bin (const Features *features, const UpmixSplit *split,
    size_t bin, NeuralBin *out)
{
  size_t k = bin / LANES * LANES;
  const Candidates *candidates = &features->candidates[k / LANES];
  Stereo x = stereo_load (split->input, k);
  Complex center = complex_load (split->center, k);
  Complex predicted = mid_predicted_from_side (features, k, x, vec_splat (1));
  Vec f[BIN_FEATURES] = { [BIN_FEATURES - 1] = vec_splat (1) };

  features_of_bins (features, k, x, f);
  COPY_LANE (out->features, f, bin);
  COPY_LANE (out->fast_residual, candidates->fast_residual, bin);
  COPY_LANE (out->slow_residual, candidates->slow_residual, bin);
  COPY_LANE (out->center, center, bin);
  COPY_LANE (out->predicted_mid, predicted, bin);
  COPY_LANE (&out->network_share, candidates->network_share, bin);
}

int
upmix_training_neural (const Signal *signal, float *bands, NeuralBin *bins)
{
  const int *picked = signal->picked;
  Context context;
  Features features = { 0 };
  Row rows[BAND_FEATURES];

  context_init (&context, signal);
  features_init (&features, &context.split, &context.stream.arena);
  for (size_t t = 0; context_load_frame (&context, signal, t); t++) {
    features_of_bands (&features, &context.split, rows);
    memcpy (bands + t * BAND_FEATURES * BANDS, rows, sizeof rows);
    for (int i = 0; i < signal->picks; i++)
      describe_neural_bin (&features, &context.split, *picked++, bins++);
  }
  return context_clear (&context);
}

int
upmix_training_mlp (const Signal *signal, float *features)
{
  const int *picked = signal->picked;
  Context context;
  MlpHistory *history;
  Vec (*all)[MLP_FEATURES];
  size_t vectors;

  context_init (&context, signal);
  vectors = context.stft.bins / LANES;
  history = upmix_arena_alloc (
      &context.stream.arena, UPMIX_UNTIL_END, vectors * sizeof *history);
  all = upmix_arena_alloc (
      &context.stream.arena, UPMIX_UNTIL_DESTROY, vectors * sizeof *all);
  for (size_t t = 0; context_load_frame (&context, signal, t); t++) {
    for (size_t v = 0; v < vectors; v++)
      mlp_features (
          &history[v], stereo_load (context.split.input, v * LANES), all[v]);
    for (int i = 0; i < signal->picks; i++, picked++, features += MLP_FEATURES)
      COPY_LANE (features, all[*picked / LANES], *picked);
  }
  return context_clear (&context);
}

static void
describe_least_squares_bin (const Covariance *means, const UpmixSplit *split,
    size_t index, LeastSquaresBin *out)
{
  size_t k = index / LANES * LANES;
  Bin bin = { split->settings, NULL, k, stereo_load (split->input, k),
    means[k / LANES] };
  Geometry g = geometry_of (covariance_real (bin.covariance));
  Stereo ambience = least_error (&bin).ambience;
  Complex center = complex_scale (
      stereo_weigh (bin.x, center_weights (g.unit)), wiener_gain (g));

  COPY_LANE (out->ambience, ambience, index);
  COPY_LANE (out->center, center, index);
}

int
upmix_training_least_squares (const Signal *signal, LeastSquaresBin *bins)
{
  const int *picked = signal->picked;
  Context context;
  Covariance *means;

  context_init (&context, signal);
  means = rule_create (&context.split, &context.stream.arena);
  for (size_t t = 0; context_load_frame (&context, signal, t); t++) {
    rule_observe (means, &context.split);
    for (int i = 0; i < signal->picks; i++)
      describe_least_squares_bin (means, &context.split, *picked++, bins++);
  }
  return context_clear (&context);
}
