/* The stage that makes decorrelated copies of the ambience, by which the matrix
 * shares it between more speakers.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/stage.h"

/* It has no settings. */
extern const UpmixStageClass upmix_diffuser_stage;
