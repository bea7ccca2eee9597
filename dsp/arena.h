/* All the memory of one Upmix, sorted by how long its contents last.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Every kind of state is laid out so that all zeros is its start. */
typedef enum {
  UPMIX_SPAN_TABLE, /* never cleared: tables and scratch */
  UPMIX_SPAN_SERVICE, /* cleared by a reset, and handed to a successor */
  UPMIX_SPAN_STREAM, /* cleared at an end too: statistics */
  UPMIX_SPAN_PROGRAM, /* the same, and handed to a successor: gains, filters */
  UPMIX_SPAN_SEGMENT, /* cleared at a seam too: overlapping frames */
} UpmixSpan;

typedef struct UpmixArenaBlock UpmixArenaBlock;

typedef struct {
  UpmixArenaBlock *blocks;
  bool failed;
} UpmixArena;

/* Zeroed, and aligned for any vector. On failure it returns NULL and sets
 * `failed`, so that one check serves a run of allocations. */
void *upmix_arena_alloc (UpmixArena *arena, UpmixSpan span, size_t bytes);
float *upmix_arena_floats (UpmixArena *arena, UpmixSpan span, size_t count);
void upmix_arena_clear (UpmixArena *arena, UpmixSpan span);
/* Copies the blocks of a span, as far as they match in size. */
void upmix_arena_inherit (
    UpmixArena *arena, const UpmixArena *previous, UpmixSpan span);
void upmix_arena_free (UpmixArena *arena);
