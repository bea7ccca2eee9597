/* Checks on a caller's configuration.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "upmix.h"

#include <stdbool.h>

/* The caller's struct, with defaults for the fields that it predates. */
UpmixConfig upmix_config_complete (const UpmixConfig *config);
bool upmix_config_same_fixed (const UpmixConfig *a, const UpmixConfig *b);
