/* The stage that gives the change which centre scaling makes to each channel:
 * (g - 1) X, with one gain g for a bin in all channels.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/stage.h"

/* Its settings are UpmixCenterSettings. */
extern const UpmixStageClass upmix_scale_center_stage;
