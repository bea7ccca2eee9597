/* Reads the names and values of properties as people write them.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "presets/gstupmixvalues.h"

#include "presets/gstupmixtext.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define MINUS_SIGN 0x2212

#define FAIL(error, ...) \
  g_set_error ( \
      error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS, __VA_ARGS__)

/* Returns the text in lower case, and undoes what word processors do to it:
 * dashes and minus signs become hyphens, and all spaces become plain ones. */
static gchar *
simplify (const gchar *text)
{
  GString *simple = g_string_new (NULL);

  for (; *text; text = g_utf8_next_char (text)) {
    gunichar c = g_utf8_get_char (text);

    if (c == MINUS_SIGN || g_unichar_type (c) == G_UNICODE_DASH_PUNCTUATION)
      c = '-';
    g_string_append_unichar (
        simple, g_unichar_isspace (c) ? ' ' : g_unichar_tolower (c));
  }
  return g_string_free (simple, FALSE);
}

/* Ignores case, and how the words are joined. A comma in `a` also matches a
 * point in `b`, so that "5,1" is the layout "5.1". */
static gboolean
is_same_name (const gchar *a, const gchar *b)
{
  for (gboolean first = TRUE;; first = FALSE) {
    if (!first) {
      a += strspn (a, " -_");
      b += strspn (b, " -_");
    }
    if (g_ascii_tolower (*a) != g_ascii_tolower (*b)
        && !(*a == ',' && *b == '.'))
      return FALSE;
    if (!*a++ || !*b++)
      return TRUE;
  }
}

GParamSpec *
gst_upmix_value_find_property (
    GstElement *element, const gchar *name, GError **error)
{
  g_autofree gchar *unquoted = gst_upmix_text_unquote (name, -1);
  g_autofree gchar *simple = simplify (unquoted);
  guint count;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (element), &count);

  for (guint i = 0; i < count; i++)
    if (pspecs[i]->owner_type == G_OBJECT_TYPE (element)
        && is_same_name (simple, pspecs[i]->name))
      return pspecs[i];
  FAIL (error, _ ("there is no property \"%s\""), name);
  return NULL;
}

static void
get_range (GParamSpec *pspec, gdouble *low, gdouble *high)
{
  if (G_IS_PARAM_SPEC_INT (pspec)) {
    *low = G_PARAM_SPEC_INT (pspec)->minimum;
    *high = G_PARAM_SPEC_INT (pspec)->maximum;
  } else if (G_IS_PARAM_SPEC_UINT (pspec)) {
    *low = G_PARAM_SPEC_UINT (pspec)->minimum;
    *high = G_PARAM_SPEC_UINT (pspec)->maximum;
  } else if (G_IS_PARAM_SPEC_UINT64 (pspec)) {
    *low = G_PARAM_SPEC_UINT64 (pspec)->minimum;
    *high = G_PARAM_SPEC_UINT64 (pspec)->maximum;
  } else {
    *low = G_PARAM_SPEC_DOUBLE (pspec)->minimum;
    *high = G_PARAM_SPEC_DOUBLE (pspec)->maximum;
  }
}

gboolean
gst_upmix_value_refuse (GParamSpec *pspec, const gchar *text, GError **error)
{
  g_autoptr (GString) accepted = g_string_new (NULL);

  if (G_IS_PARAM_SPEC_ENUM (pspec)) {
    for (GEnumValue *v = G_PARAM_SPEC_ENUM (pspec)->enum_class->values;
         v->value_nick; v++)
      g_string_append_printf (
          accepted, "%s%s", accepted->len ? ", " : "", v->value_nick);
  } else if (G_IS_PARAM_SPEC_BOOLEAN (pspec)) {
    g_string_append (accepted, "true, false");
  } else {
    gchar from[G_ASCII_DTOSTR_BUF_SIZE], to[G_ASCII_DTOSTR_BUF_SIZE];
    gdouble low, high;

    get_range (pspec, &low, &high);
    g_string_printf (accepted,
        G_IS_PARAM_SPEC_UINT64 (pspec) ? _ ("%s to %s nanoseconds")
                                       : _ ("%s to %s"),
        g_ascii_formatd (from, sizeof from, "%.13g", low),
        g_ascii_formatd (to, sizeof to, "%.13g", high));
  }
  FAIL (error, _ ("%s takes %s, not \"%s\""), pspec->name, accepted->str, text);
  return FALSE;
}

static gboolean
parse_boolean (const gchar *text, GValue *value)
{
  if (g_str_equal (text, "on") || g_str_equal (text, "off"))
    text = text[1] == 'n' ? "true" : "false";
  return gst_value_deserialize (value, text);
}

/* Like a launch line, this takes a value's nick, description or number. */
static gboolean
parse_enum (GEnumClass *klass, const gchar *text, GValue *value)
{
  gint64 number;

  if (!g_ascii_string_to_signed (text, 10, 0, G_MAXINT, &number, NULL))
    number = -1;
  for (GEnumValue *v = klass->values; v->value_nick; v++) {
    if (is_same_name (text, v->value_nick) || is_same_name (text, v->value_name)
        || v->value == number) {
      g_value_set_enum (value, v->value);
      return TRUE;
    }
  }
  return FALSE;
}

/* Reads a number with a point or a comma before its fraction. Returns NaN
 * unless the property takes that number. */
static gdouble
read_decimal (GParamSpec *pspec, const gchar *text)
{
  g_autofree gchar *plain = g_strdelimit (g_strdup (text), ",", '.');
  gchar *end;
  gdouble number = g_ascii_strtod (plain, &end), low, high;

  get_range (pspec, &low, &high);
  return end > plain && !*end && number >= low && number <= high
          && (G_IS_PARAM_SPEC_DOUBLE (pspec) || number == rint (number))
      ? number
      : NAN;
}

/* Does the same for digits in groups of three, as in 12,000,000 or 7 000,5. */
static gdouble
read_grouped (GParamSpec *pspec, const gchar *text)
{
  g_autoptr (GString) plain = NULL;
  gchar mark[] = { text[strspn (text, "+-0123456789")], 0 };

  if (!g_regex_match_simple ("^[-+]?[1-9][0-9]{0,2}([.,' _])[0-9]{3}"
                             "(\\1[0-9]{3})*((?!\\1)[.,][0-9]+)?$",
          text, 0, 0))
    return NAN;
  plain = g_string_new (text);
  g_string_replace (plain, mark, "", 0);
  return read_decimal (pspec, plain->str);
}

/* A saved preset must load again. So a text that saving would write, such as
 * 7.125 but not 7.000, counts as a fraction even if it could be thousands. */
static gboolean
is_as_saved (const gchar *text, gdouble number)
{
  gchar saved[G_ASCII_DTOSTR_BUF_SIZE];

  return g_str_equal (text, g_ascii_dtostr (saved, sizeof saved, number));
}

static gboolean
parse_number (
    GParamSpec *pspec, const gchar *text, GValue *value, GError **error)
{
  gdouble decimal = read_decimal (pspec, text);
  gdouble grouped = read_grouped (pspec, text);
  GValue number = G_VALUE_INIT;

  if (!isnan (decimal) && !isnan (grouped) && !is_as_saved (text, decimal)) {
    FAIL (error,
        _ ("%s=%s may have a fraction or thousands; write it with fewer "
           "decimals, or without the separator"),
        pspec->name, text);
    return FALSE;
  }
  if (isnan (decimal) && isnan (grouped))
    return FALSE;
  g_value_init (&number, G_TYPE_DOUBLE);
  g_value_set_double (&number, isnan (decimal) ? grouped : decimal);
  return g_value_transform (&number, value);
}

/* A semicolon just before a digit starts no comment. "1;2" is more likely meant
 * as a list, and should be refused rather than read as 1. */
static gsize
length_before_comment (const gchar *text)
{
  gsize length = 0;

  while (text[length]
      && (!gst_upmix_text_is_comment (text + length)
          || (text[length] == ';' && g_ascii_isdigit (text[length + 1]))))
    length++;
  return length;
}

/* A file's name may hold a comment's marks. So a comment begins only after a
 * space, and not within quotes. */
static gsize
length_of_file_name (const gchar *text)
{
  const gchar *end = gst_upmix_text_skip_quotation (text);

  while (*end
      && !((end == text || g_ascii_isspace (end[-1]))
          && gst_upmix_text_is_comment (end)))
    end++;
  return end - text;
}

/* Saving writes NULL for no file, and escapes within straight double quotes. */
static gchar *
parse_file_name (const gchar *text)
{
  g_autofree gchar *whole =
      gst_upmix_text_trim (text, (gssize) length_of_file_name (text));
  g_autofree gchar *name = gst_upmix_text_unquote (whole, -1);

  if (!*name || g_str_equal (whole, "NULL"))
    return NULL;
  if (whole[0] == '"' && strchr (whole, '\\')
      && g_str_has_suffix (whole, "\"")) {
    whole[strlen (whole) - 1] = '\0';
    return g_strcompress (whole + 1);
  }
  if (g_str_has_prefix (name, "~/"))
    return g_build_filename (g_get_home_dir (), name + 2, NULL);
  return g_steal_pointer (&name);
}

gboolean
gst_upmix_value_parse (
    GParamSpec *pspec, const gchar *text, GValue *value, GError **error)
{
  g_autofree gchar *bare =
      gst_upmix_text_unquote (text, length_before_comment (text));
  g_autofree gchar *simple = simplify (bare);
  GError *reason = NULL;
  gboolean understood;

  if (G_IS_PARAM_SPEC_STRING (pspec)) {
    g_value_take_string (value, parse_file_name (text));
    return TRUE;
  }
  if (G_IS_PARAM_SPEC_BOOLEAN (pspec))
    understood = parse_boolean (simple, value);
  else if (G_IS_PARAM_SPEC_ENUM (pspec))
    understood =
        parse_enum (G_PARAM_SPEC_ENUM (pspec)->enum_class, simple, value);
  else
    understood = parse_number (pspec, simple, value, &reason);

  if (reason)
    g_propagate_error (error, reason);
  else if (!understood)
    gst_upmix_value_refuse (pspec, bare, error);
  return understood;
}
