/* The settings of libupmix as LADSPA's control ports.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <ladspa.h>
#include <stdbool.h>
#include <upmix.h>

#define CONTROL_COUNT 26

/* The setting behind the control of that number. */
const UpmixSetting *control_setting (int number);

/* What a host needs to show the setting, and to find its default. */
LADSPA_PortRangeHint control_hint (const UpmixSetting *setting);

/* Stores the nearest legal value to the port's, or the default for one that is
 * not a number. Returns whether that changed the configuration. */
bool control_apply (
    const UpmixSetting *setting, LADSPA_Data port, UpmixConfig *config);
