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
