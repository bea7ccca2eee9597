/* The N by M matrix, which gives each output channel as a weighted sum.
 *
 * It has a row for each output channel. Its columns are first the channels of
 * the input, and then the signals that were synthesized from them.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/signal.h"

#include <string.h>

typedef struct {
  int rows, columns;
  int inputs; /* the columns that are channels of the input */
  float gains[UPMIX_MAX_CHANNELS * UPMIX_MAX_TERMS]; /* row by row */
} UpmixMatrix;

/* Sets the size, and every gain to 0. */
static inline void
upmix_matrix_init (UpmixMatrix *matrix, int outputs, int inputs, int signals)
{
  matrix->rows = outputs;
  matrix->columns = inputs + signals;
  matrix->inputs = inputs;
  memset (matrix->gains, 0, outputs * matrix->columns * sizeof (float));
}

/* The gains of the input's channels in an output channel. The rest of the row
 * follows them. */
static inline float *
upmix_matrix_row (UpmixMatrix *matrix, int output)
{
  return matrix->gains + output * matrix->columns;
}

/* The gains of the synthesized signals in an output channel. */
static inline float *
upmix_matrix_signal_gains (UpmixMatrix *matrix, int output)
{
  return upmix_matrix_row (matrix, output) + matrix->inputs;
}
