/* Least squares: the Wiener filter, with the least error in both parts.
 * It is the geometric method's matrix, on a running mean of the covariance.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/least_squares.h"

RULE_METHOD (ls, least_error);
