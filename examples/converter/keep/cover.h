/* Puts cover art wherever the output's format keeps it.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/write/output.h"

/* Returns FALSE if the format has no place for this picture. If it has become a
 * stream, `packet` is what must be written to that, and otherwise NULL. */
gboolean cover_add (const AVStream *cover, Output *output, AVPacket **packet);
