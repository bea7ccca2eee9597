/* What depends on the processor: the kernels to run, and denormals.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "kernels/kernels.h"

/* NULL if this build or this processor lacks the instructions. */
const UpmixKernels *upmix_cpu_kernels (UpmixCpu cpu);

/* Turns flush-to-zero on, and returns what upmix_cpu_leave() restores. */
uint64_t upmix_cpu_enter (void);
void upmix_cpu_leave (uint64_t saved);
