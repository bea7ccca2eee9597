/* The kernels of the instruction set that is being compiled.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "kernels/complex.h"

UpmixImport KERNEL (import);
UpmixExport KERNEL (export);
UpmixWindow KERNEL (window);
UpmixUnpack KERNEL (unpack);
UpmixPack KERNEL (pack);
UpmixOverlap KERNEL (overlap);
UpmixMix KERNEL (mix);
UpmixWeigh KERNEL (weigh);
UpmixMeasure KERNEL (energy);
UpmixMeasure KERNEL (peak);
UpmixTruePeaks KERNEL (true_peaks);
UpmixWeighCenter KERNEL (weigh_center);
UpmixSurvey KERNEL (survey);
UpmixSeparate KERNEL (separate);
