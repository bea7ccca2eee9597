/* From the features of the bands to the weights of their bins' features.
 * training/network.py has the same in Python.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "split/neural/bands.h"

/* All zeros is its start. */
typedef struct {
  Row margin, entry[WIDTH];
  Row cell[2 * WIDTH]; /* each band's input, then its memory */
  Row scratch[2 * WIDTH];
  _Alignas(64) float whole[WHOLE + WIDTH]; /* the input, then the memory */
  Row weights[GAINS * BIN_FEATURES]; /* the result */
} Network;

/* Works out the weights of the first `gains` gains. */
void KERNEL (network_run) (
    Network *self, const Row *features, double hop_time, int gains);
