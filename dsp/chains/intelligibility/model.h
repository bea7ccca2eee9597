/* From the features of a passage to its score.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/intelligibility/passage.h"

/* The share of the words that can be expected to be understood. */
double upmix_model_score (const double features[UPMIX_FEATURES]);
