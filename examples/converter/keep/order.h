/* Gives pictures their times where the container knows only their decoding
 * order, or only some of the times.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/libav.h"

typedef struct _Order Order;

/* Returns NULL if libavformat can do this for the stream's codec. With `timed`,
 * the times that packets come with are true. */
Order *order_new (const AVStream *stream, gboolean timed);
/* Takes a packet in decoding order. The packet gets its `pts` during this call
 * or a later one, and must live until then. */
void order_add (Order *order, AVPacket *packet);
/* Gives a time to the next picture that still lacks one. */
void order_assign (Order *order);
void order_free (Order *order);
