/* The period of a sound, by de Cheveigné and Kawahara, "YIN, a Fundamental
 * Frequency Estimator for Speech and Music".
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "simd/cpu.h"

/* In samples. The window is compared with itself at each lag below the longest
 * period. */
#define UPMIX_YIN_WINDOW 320
#define UPMIX_YIN_LONGEST 192
#define UPMIX_YIN_SHORTEST 11
#define UPMIX_YIN_FRAME (UPMIX_YIN_WINDOW + UPMIX_YIN_LONGEST)

/* The paper's (6): the squared difference at each lag. */
typedef void UpmixYinDifferenceKernel (
    float difference[UPMIX_YIN_LONGEST], const float frame[UPMIX_YIN_FRAME]);
DECLARE_KERNEL (UpmixYinDifferenceKernel, yin_difference);

/* In samples, or 0 if the frame is constant. Noise gets the period that fits it
 * best. */
float upmix_yin_period (UpmixCpu cpu, const float frame[UPMIX_YIN_FRAME]);
