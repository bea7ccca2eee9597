/* How much of each part each speaker gets.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "mixer/layout.h"
#include "mixer/parts.h"

typedef float UpmixMatrix[UPMIX_FEEDS][UPMIX_PARTS];

void upmix_matrix_fill (UpmixMatrix matrix, const UpmixConfig *config);
