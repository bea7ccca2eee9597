/* Layouts: which speakers there are, and what each receives.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "upmix.h"

#include <stdbool.h>

/* What the mixer renders, whatever the layout. */
typedef enum {
  UPMIX_FEED_LEFT,
  UPMIX_FEED_RIGHT,
  UPMIX_FEED_CENTER,
  UPMIX_FEED_LFE,
  UPMIX_FEED_SURROUND_LEFT,
  UPMIX_FEED_SURROUND_RIGHT,
  UPMIX_FEED_SIDE_LEFT, /* the second surround pair of 7.1 */
  UPMIX_FEED_SIDE_RIGHT,
  UPMIX_FEEDS
} UpmixFeed;

typedef struct {
  int speakers;
  int channels;
  UpmixFeed feed[UPMIX_FEEDS]; /* by channel */
} UpmixRouting;

const UpmixRouting *upmix_routing_of (const UpmixConfig *config);
bool upmix_routing_has (const UpmixRouting *routing, UpmixFeed feed);
