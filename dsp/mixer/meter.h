/* Measures what goes in and out, for upmix_read_meter().
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "mixer/filter.h"
#include "mixer/guard.h"

typedef struct {
  UpmixFilter in_filter, out_filter;
  /* Since the last reading. */
  struct {
    uint64_t frames;
    double in, out, front, rear; /* sums of squares */
    float peak[UPMIX_FEEDS], handed_back, limited;
  } sums;
} UpmixMeterState;

void upmix_meter_run (
    UpmixMeterState *state, const UpmixStage *stage, const UpmixGuard *guard);
void upmix_meter_take (UpmixMeterState *state, UpmixMeter *meter);
