/* Reads a head from a SOFA file (AES69).
 *
 * libmysofa gives one and the same code for most faults, waits for ever on a
 * pipe, and does not compare the sizes of the arrays that it returns. So this
 * looks at the file before it, and at its result afterwards.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "binaural/gstupmixsofa.h"

#include <errno.h>
#include <glib/gi18n-lib.h>
#include <glib/gstdio.h>
#include <mysofa.h>

#define MAX_MEBIBYTES 1024
#define CONVENTION "SimpleFreeFieldHRIR"

/* A SOFA file is an HDF5 file. That begins with a superblock, which tells where
 * the file ends. */
#define HDF5_SIGNATURE "\211HDF\r\n\032\n"
#define SUPERBLOCK_BYTES 64

typedef struct MYSOFA_HRTF Sofa;
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Sofa, mysofa_free)

#define FAIL(error, ...) \
  (g_set_error ( \
       error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ, __VA_ARGS__), \
      FALSE)

static gboolean
fail_to_open (gint cause, GError **error)
{
  g_set_error_literal (error, GST_RESOURCE_ERROR,
      cause == ENOENT ? GST_RESOURCE_ERROR_NOT_FOUND
                      : GST_RESOURCE_ERROR_OPEN_READ,
      g_strerror (cause));
  return FALSE;
}

/* Returns 0 if the superblock does not tell. */
static guint64
announced_size (const guint8 *superblock)
{
  guint version = superblock[8];
  gsize width = superblock[version < 2 ? 13 : 9];
  gsize addresses = version < 2 ? 24 + 4 * version : 12;
  guint64 size = 0;

  if (version > 3 || width > sizeof size)
    return 0;
  memcpy (&size, superblock + addresses + 2 * width, width);
  return GUINT64_FROM_LE (size);
}

static gboolean
check_superblock (const gchar *path, guint64 size, GError **error)
{
  guint8 superblock[SUPERBLOCK_BYTES];
  FILE *file = g_fopen (path, "rb");
  gsize got;

  if (!file)
    return fail_to_open (errno, error);
  got = fread (superblock, 1, sizeof superblock, file);
  fclose (file);

  if (got == 0)
    return FAIL (error, _ ("it is empty"));
  if (memcmp (superblock, HDF5_SIGNATURE, MIN (got, strlen (HDF5_SIGNATURE)))
      != 0)
    return FAIL (error, _ ("it is not a SOFA file"));
  if (got < sizeof superblock || size < announced_size (superblock)) {
    g_autofree gchar *bytes = g_format_size (size);

    return FAIL (error, _ ("it is cut off after %s"), bytes);
  }
  return TRUE;
}

static gboolean
check_file (const gchar *path, GError **error)
{
  GStatBuf status;

  if (g_stat (path, &status) != 0)
    return fail_to_open (errno, error);
  if (S_ISDIR (status.st_mode))
    return fail_to_open (EISDIR, error);
  if (!S_ISREG (status.st_mode))
    return FAIL (error, _ ("it is not a regular file"));
  if ((guint64) status.st_size > (guint64) MAX_MEBIBYTES << 20)
    return FAIL (
        error, _ ("it is larger than the limit of %d MiB"), MAX_MEBIBYTES);
  return check_superblock (path, status.st_size, error);
}

static gboolean
has_attribute (
    struct MYSOFA_ATTRIBUTE *attributes, gchar *name, const gchar *value)
{
  return g_strcmp0 (mysofa_getAttribute (attributes, name), value) == 0;
}

static gboolean
has_whole_arrays (const Sofa *sofa)
{
  guint64 responses = (guint64) sofa->M * sofa->R;

  return sofa->DataIR.values && sofa->DataIR.elements == responses * sofa->N
      && sofa->SourcePosition.values
      && sofa->SourcePosition.elements == (guint64) sofa->M * sofa->C
      && sofa->DataSamplingRate.values && sofa->DataSamplingRate.elements == 1
      && (!sofa->DataDelay.values || sofa->DataDelay.elements == sofa->R
          || sofa->DataDelay.elements == responses);
}

/* Leaves the places of the sources in spherical coordinates. */
static gboolean
check_contents (Sofa *sofa, GError **error)
{
  const gchar *convention =
      mysofa_getAttribute (sofa->attributes, "SOFAConventions");
  gint code;

  if (convention && !g_str_equal (convention, CONVENTION)) {
    g_autofree gchar *name = g_strescape (convention, NULL);

    return FAIL (
        error, _ ("its convention is %.40s, not %s"), name, CONVENTION);
  }
  if (sofa->R != 2)
    return FAIL (error, _ ("it has %u receivers, not two ears"), sofa->R);
  if (!has_whole_arrays (sofa))
    return FAIL (error, _ ("some of its data are missing, or not doubles"));
  code = mysofa_check (sofa);
  if (code != MYSOFA_OK)
    return FAIL (error,
        _ ("its attributes or its geometry do not follow the convention "
           "(libmysofa's error %d)"),
        code);
  mysofa_tospherical (sofa);
  return has_attribute (sofa->SourcePosition.attributes, "Type", "spherical")
      || FAIL (error, _ ("some of its data are missing, or not doubles"));
}

static UpmixMeasurement
measurement_at (const Sofa *sofa, gsize index)
{
  const gfloat *place = sofa->SourcePosition.values + index * sofa->C;
  const struct MYSOFA_ARRAY *delays = &sofa->DataDelay;
  UpmixMeasurement measurement = { -place[0], place[1], place[2] };

  for (gsize ear = 0; ear < 2; ear++) {
    gsize response = 2 * index + ear;

    measurement.response[ear] = sofa->DataIR.values + response * sofa->N;
    if (delays->values)
      measurement.delay[ear] = delays->values[response % delays->elements];
  }
  return measurement;
}

static gboolean
make_head (const Sofa *sofa, UpmixHead **head, GError **error)
{
  g_autofree UpmixMeasurement *measurements = g_new (UpmixMeasurement, sofa->M);
  UpmixMeasurementSet set = { measurements, sofa->M, sofa->N,
    sofa->DataSamplingRate.values[0] };

  for (gsize i = 0; i < set.count; i++)
    measurements[i] = measurement_at (sofa, i);
  switch (upmix_head_create (&set, head)) {
    case UPMIX_OK:
      return TRUE;
    case UPMIX_ERROR_SETTING:
      return FAIL (error, _ ("its sample rate is %g Hz, not from %d to %d Hz"),
          set.rate, UPMIX_MIN_RATE, UPMIX_MAX_RATE);
    case UPMIX_ERROR_DIRECTIONS:
      return FAIL (
          error, _ ("it has no measurement near one of the front speakers"));
    case UPMIX_ERROR_RESPONSES:
      return FAIL (error,
          _ ("it has impulse responses that are silent, too late or not "
             "numbers"));
    default:
      return fail_to_open (ENOMEM, error);
  }
}

static gboolean
read_head (const gchar *path, UpmixHead **head, GError **error)
{
  g_autoptr (Sofa) sofa = NULL;
  gint code = MYSOFA_OK;

  if (!check_file (path, error))
    return FALSE;
  /* To libmysofa, this name alone is the standard input. */
  sofa = mysofa_load (g_str_equal (path, "-") ? "./-" : path, &code);
  if (!sofa)
    return FAIL (error,
        _ ("it is damaged, or not a SOFA file that libmysofa reads (error %d)"),
        code);
  return check_contents (sofa, error) && make_head (sofa, head, error);
}

UpmixHead *
gst_upmix_sofa_read (const gchar *path, GError **error)
{
  UpmixHead *head = NULL;

  if (!path || !*path)
    path = DEFAULT_SOFA_FILE;
  if (!read_head (path, &head, error)) {
    g_autofree gchar *name = g_filename_display_name (path);

    g_prefix_error (error, _ ("Cannot read a head from \"%s\": "), name);
  }
  return head;
}
