/* Minimum-distortion least squares: each part passes at unity gain.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/least_squares.h"

RULE_METHOD (mdls, least_distortion, .own_primary = true);
