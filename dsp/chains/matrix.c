/* The stage that mixes the input and the synthesized signals into the output's
 * channels.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/matrix.h"

#include "base/glide.h"

/* The columns that a channel has a share of. Most gains are 0. */
typedef struct {
  int count;
  uint8_t column[UPMIX_MAX_TERMS];
} Row;

typedef struct {
  UpmixStage stage;
  UpmixGlide glide;
  const float *columns[UPMIX_MAX_TERMS];
  float *out[UPMIX_MAX_CHANNELS];
  size_t forecast;

  /* By the glide's present gains, if `known`. */
  bool known;
  Row rows[UPMIX_MAX_CHANNELS];
  UpmixSignals wanted;
} Matrix;

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  Matrix *self = (Matrix *) stage;
  const UpmixMatrixSettings *settings = stage->settings;
  const UpmixMatrix *matrix = &settings->matrix;
  UpmixStream *stream = stage->stream;

  upmix_glide_init (&self->glide, stream,
      settings->inherits_gains ? UPMIX_UNTIL_END_INHERITED : UPMIX_UNTIL_END,
      matrix->rows * matrix->columns);
  for (int c = 0; c < matrix->rows; c++) {
    float *room = upmix_arena_floats (&stream->arena, UPMIX_UNTIL_SEAM,
        stream->hop + upmix_bus_longest_forecast (stream)
            + 2 * UPMIX_BUS_MARGIN);

    self->out[c] = room ? room + UPMIX_BUS_MARGIN : NULL;
  }
  out->count = matrix->rows;
  out->speakers = &settings->speakers;
}

static void
find_used_columns (Matrix *self, const UpmixMatrix *matrix)
{
  self->known = true;
  self->wanted = 0;
  for (int c = 0; c < matrix->rows; c++) {
    Row *row = &self->rows[c];

    row->count = 0;
    for (int i = 0; i < matrix->columns; i++) {
      if (!upmix_glide_is_used (&self->glide, c * matrix->columns + i))
        continue;
      row->column[row->count++] = (uint8_t) i;
      if (i >= matrix->inputs)
        self->wanted |= upmix_signals (i - matrix->inputs, 1);
    }
  }
}

/* Asks for the signals that any channel has a share of. */
static void
request (UpmixStage *stage, UpmixRequest *request)
{
  Matrix *self = (Matrix *) stage;
  const UpmixMatrixSettings *settings = stage->settings;
  const UpmixMatrix *matrix =
      request->matrix ? request->matrix : &settings->matrix;

  if (upmix_glide_step (&self->glide, matrix->gains) || !self->known)
    find_used_columns (self, matrix);
  request->wanted |= self->wanted;
  self->forecast = request->forecast;
}

/* Mixes a channel's hop, and continues it by the gains with which that ends.
 * The input is known there, and the synthesized signals nearly: n samples on,
 * the next STFT frame has yet to add a share of only sin^2 (pi n / N), where N
 * is its length. */
static void
mix_channel (Matrix *self, const UpmixMatrix *matrix, int c)
{
  const UpmixStream *stream = self->stage.stream;
  const Row *row = &self->rows[c];
  const float *from = self->glide.from + c * matrix->columns;
  const float *to = self->glide.to + c * matrix->columns;
  UpmixTerm terms[UPMIX_MAX_TERMS];

  for (int t = 0; t < row->count; t++) {
    int i = row->column[t];

    terms[t] = (UpmixTerm){ self->columns[i], from[i], to[i] };
  }
  upmix_mix (stream->cpu, self->out[c], terms, row->count, stream->hop);
  if (self->forecast == 0)
    return;

  for (int t = 0; t < row->count; t++) {
    int i = row->column[t];

    terms[t] = (UpmixTerm){ i < matrix->inputs ? stream->next[i]
                                               : self->columns[i] + stream->hop,
      to[i], to[i] };
  }
  upmix_mix (stream->cpu, self->out[c] + stream->hop, terms, row->count,
      self->forecast);
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  Matrix *self = (Matrix *) stage;
  const UpmixMatrixSettings *settings = stage->settings;
  const UpmixMatrix *matrix = &settings->matrix;

  memcpy (self->columns, stage->stream->current,
      matrix->inputs * sizeof *self->columns);
  memcpy (self->columns + matrix->inputs, bus->signal,
      stage->in.count * sizeof *self->columns);
  for (int c = 0; c < matrix->rows; c++) {
    mix_channel (self, matrix, c);
    bus->signal[c] = self->out[c];
  }
  bus->columns = self->columns;
}

const UpmixStageClass upmix_matrix_stage = {
  .size = sizeof (Matrix),
  .init = init,
  .request = request,
  .run = run,
};
