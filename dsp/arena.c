/* All the memory of one Upmix, sorted by how long its contents last.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "arena.h"

#include <stdlib.h>
#include <string.h>

#define ALIGNMENT 64

struct UpmixArenaBlock {
  UpmixArenaBlock *next;
  UpmixSpan span;
  size_t bytes;
  _Alignas(ALIGNMENT) unsigned char data[];
};

void *
upmix_arena_alloc (UpmixArena *arena, UpmixSpan span, size_t bytes)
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
  block->span = span;
  block->bytes = bytes;
  arena->blocks = block;
  return block->data;
}

float *
upmix_arena_floats (UpmixArena *arena, UpmixSpan span, size_t count)
{
  return upmix_arena_alloc (arena, span, count * sizeof (float));
}

static UpmixArenaBlock *
find (UpmixArenaBlock *block, UpmixSpan span)
{
  while (block && block->span != span)
    block = block->next;
  return block;
}

void
upmix_arena_clear (UpmixArena *arena, UpmixSpan span)
{
  for (UpmixArenaBlock *block = find (arena->blocks, span); block;
       block = find (block->next, span))
    memset (block->data, 0, block->bytes);
}

void
upmix_arena_inherit (
    UpmixArena *arena, const UpmixArena *previous, UpmixSpan span)
{
  UpmixArenaBlock *to = find (arena->blocks, span);
  UpmixArenaBlock *from = find (previous->blocks, span);

  while (to && from && to->bytes == from->bytes) {
    memcpy (to->data, from->data, to->bytes);
    to = find (to->next, span);
    from = find (from->next, span);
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
