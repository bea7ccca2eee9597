/* Minimum-leakage least squares: the primary sound of ls, and the
 * ambience of pca.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/least_squares.h"

RULE_METHOD (mlls, least_leakage, .own_primary = true);
