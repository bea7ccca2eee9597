/* All the memory of one Upmix, sorted by how long its contents last.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* When a block of memory goes back to zeros. Each of these events includes
 * those below it. All state is laid out so that zeros are its start, and so no
 * stage needs code for resetting.
 *
 * When a new Upmix continues from an old one, it inherits the blocks of two
 * lifetimes. Their sizes must not depend on the frame size or on the method. */
typedef enum {
  UPMIX_UNTIL_DESTROY, /* tables and scratch space */
  UPMIX_UNTIL_RESET, /* what is read after a stream has ended; inherited */
  UPMIX_UNTIL_END, /* statistics of the bins */
  UPMIX_UNTIL_END_INHERITED, /* gains, filters and delay lines */
  UPMIX_UNTIL_SEAM, /* audio that is waiting for the next frame */
} UpmixLifetime;

typedef struct UpmixArenaBlock UpmixArenaBlock;

typedef struct {
  UpmixArenaBlock *blocks;
  bool failed;
} UpmixArena;

/* Zeroed, and aligned for any vector. On failure it returns NULL and sets
 * `failed`, so that one check serves a run of allocations. */
void *upmix_arena_alloc (
    UpmixArena *arena, UpmixLifetime lifetime, size_t bytes);
float *upmix_arena_floats (
    UpmixArena *arena, UpmixLifetime lifetime, size_t count);
void upmix_arena_zero (UpmixArena *arena, UpmixLifetime lifetime);
/* Copies the blocks of a lifetime, as far as they match in size. */
void upmix_arena_inherit (
    UpmixArena *arena, const UpmixArena *previous, UpmixLifetime lifetime);
void upmix_arena_free (UpmixArena *arena);
