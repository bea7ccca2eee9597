/* All the memory of one Upmix, sorted by how long its contents last.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/arena.h"

#include <stdlib.h>
#include <string.h>

#define ALIGNMENT 64

struct UpmixArenaBlock {
  UpmixArenaBlock *next;
  UpmixLifetime lifetime;
  size_t bytes;
  _Alignas(ALIGNMENT) unsigned char data[];
};

void *
upmix_arena_alloc (UpmixArena *arena, UpmixLifetime lifetime, size_t bytes)
{
  size_t total = sizeof (UpmixArenaBlock)
      + (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
  UpmixArenaBlock *block = aligned_alloc (ALIGNMENT, total);

  if (!block) {
    arena->failed = true;
    return NULL;
  }
  memset (block, 0, total);
  block->next = arena->blocks;
  block->lifetime = lifetime;
  block->bytes = bytes;
  arena->blocks = block;
  return block->data;
}

float *
upmix_arena_floats (UpmixArena *arena, UpmixLifetime lifetime, size_t count)
{
  return upmix_arena_alloc (arena, lifetime, count * sizeof (float));
}

static UpmixArenaBlock *
find (UpmixArenaBlock *block, UpmixLifetime lifetime)
{
  while (block && block->lifetime != lifetime)
    block = block->next;
  return block;
}

void
upmix_arena_zero (UpmixArena *arena, UpmixLifetime lifetime)
{
  for (UpmixArenaBlock *block = find (arena->blocks, lifetime); block;
       block = find (block->next, lifetime))
    memset (block->data, 0, block->bytes);
}

void
upmix_arena_inherit (
    UpmixArena *arena, const UpmixArena *previous, UpmixLifetime lifetime)
{
  UpmixArenaBlock *to = find (arena->blocks, lifetime);
  UpmixArenaBlock *from = find (previous->blocks, lifetime);

  while (to && from && to->bytes == from->bytes) {
    memcpy (to->data, from->data, to->bytes);
    to = find (to->next, lifetime);
    from = find (from->next, lifetime);
  }
}

void
upmix_arena_free (UpmixArena *arena)
{
  while (arena->blocks) {
    UpmixArenaBlock *block = arena->blocks;

    arena->blocks = block->next;
    free (block);
  }
}
