/* Guesses which property a misspelt name means.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib-object.h>

/* Returns the name of a property that the object has not inherited, or one of
 * `others`, which ends with NULL. */
const gchar *nearest_property (
    GObject *object, const gchar *const *others, const gchar *name);
