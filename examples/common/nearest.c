/* Guesses which property a misspelt name means.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/nearest.h"

/* Levenshtein's distance, in which adding to the end of `typed` costs little.
 * So "dialog" is nearer to "dialogue-gain" than to any shorter name. */
static gdouble
distance (const gchar *typed, const gchar *name)
{
  gsize length = strlen (name);
  gdouble *row = g_newa (gdouble, length + 1);

  for (gsize j = 0; j <= length; j++)
    row[j] = j;
  for (; *typed; typed++) {
    gdouble diagonal = row[0]++, insertion = typed[1] ? 1 : 0.1;

    for (gsize j = 1; j <= length; j++) {
      gdouble change = diagonal + (g_ascii_tolower (*typed) != name[j - 1]);

      diagonal = row[j];
      row[j] = MIN (change, MIN (row[j] + 1, row[j - 1] + insertion));
    }
  }
  return row[length];
}

const gchar *
nearest_property (
    GObject *object, const gchar *const *others, const gchar *name)
{
  guint count;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (object), &count);
  const gchar *best = NULL;

  for (guint i = 0; i < count; i++)
    if (specs[i]->owner_type == G_OBJECT_TYPE (object)
        && (!best || distance (name, specs[i]->name) < distance (name, best)))
      best = specs[i]->name;
  for (; *others; others++)
    if (!best || distance (name, *others) < distance (name, best))
      best = *others;
  return best;
}
