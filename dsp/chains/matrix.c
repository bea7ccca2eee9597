/* The stage that mixes the input and the synthesized signals into the output's
 * channels.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/matrix.h"

#include "base/glide.h"

typedef struct {
  UpmixStage stage;
  UpmixGlide glide;
  const float *columns[UPMIX_MAX_TERMS];
  float *out[UPMIX_MAX_CHANNELS];
  size_t forecast;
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

/* Asks for the signals that any channel has a share of. */
static void
request (UpmixStage *stage, UpmixRequest *request)
{
  Matrix *self = (Matrix *) stage;
  const UpmixMatrixSettings *settings = stage->settings;
  const UpmixMatrix *matrix =
      request->matrix ? request->matrix : &settings->matrix;

  upmix_glide_step (&self->glide, matrix->gains);
  for (int c = 0; c < matrix->rows; c++)
    for (int i = 0; i < matrix->columns - matrix->inputs; i++)
      if (upmix_glide_is_used (
              &self->glide, c * matrix->columns + matrix->inputs + i))
        request->wanted |= upmix_signals (i, 1);
  self->forecast = request->forecast;
}

/* Continues each channel beyond its hop. The input is known there, and the
 * synthesized signals nearly: n samples on, the next STFT frame has yet to add
 * a share of only sin^2 (pi n / N), where N is its length. */
static void
forecast (Matrix *self, const UpmixMatrix *matrix)
{
  const UpmixStream *stream = self->stage.stream;
  const float *later[UPMIX_MAX_TERMS];

  for (int i = 0; i < matrix->inputs; i++)
    later[i] = stream->next[i];
  for (int i = matrix->inputs; i < matrix->columns; i++)
    later[i] = self->columns[i] ? self->columns[i] + stream->hop : NULL;
  for (int c = 0; c < matrix->rows; c++)
    upmix_glide_mix_ahead (&self->glide, c * matrix->columns, later,
        matrix->columns, self->out[c] + stream->hop, self->forecast);
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  Matrix *self = (Matrix *) stage;
  const UpmixMatrixSettings *settings = stage->settings;
  const UpmixMatrix *matrix = &settings->matrix;

  for (int i = 0; i < matrix->columns; i++)
    self->columns[i] = i < matrix->inputs ? stage->stream->current[i]
                                          : bus->signal[i - matrix->inputs];
  for (int c = 0; c < matrix->rows; c++) {
    upmix_glide_mix (&self->glide, c * matrix->columns, self->columns,
        matrix->columns, self->out[c]);
    bus->signal[c] = self->out[c];
  }
  if (self->forecast > 0)
    forecast (self, matrix);
  bus->columns = self->columns;
}

const UpmixStageClass upmix_matrix_stage = {
  .size = sizeof (Matrix),
  .init = init,
  .request = request,
  .run = run,
};
