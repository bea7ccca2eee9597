/* The command line.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/options.h"

#include "common/headphones.h"

#define USAGE N_ ("IN OUT [PROPERTY=VALUE...]")

static gboolean
choose_format (Options *options, const gchar *name, GError **error)
{
  g_autofree gchar *known = format_list (NULL);
  g_autofree gchar *suffix = g_strconcat (".", name, NULL);

  if (name) {
    options->format = format_for (suffix);
    return options->format
        || common_fail (error, _ ("--format takes one of: %s"), known);
  }
  if (options->folder)
    return TRUE;
  options->format = format_for (
      g_str_equal (options->output, "-") ? ".wav" : options->output);
  return options->format
      || common_fail (
          error, _ ("%s must end in one of: %s"), options->output, known);
}

static gboolean
take_files (Options *options, gchar **arguments, GError **error)
{
  GStrv files = options->inputs = common_take_settings (
      &options->upmix, arguments, options->folder ? 0 : 2);
  guint count = g_strv_length (files);

  if (count < (options->folder ? 1 : 2))
    return common_fail (error, _ ("expected %s; see --help"),
        options->folder ? _ ("FILE...") : _ (USAGE));
  if (options->folder)
    return !g_strv_contains ((const gchar **) files, "-")
        || common_fail (
            error, _ ("--output-dir needs the name of each file, not \"-\""));
  if (count > 2 && g_file_test (files[2], G_FILE_TEST_EXISTS))
    return common_fail (
        error, _ ("to convert several files, use --output-dir DIR"));
  if (count > 2)
    return common_fail (
        error, _ ("expected PROPERTY=VALUE, not \"%s\""), files[2]);
  options->output = g_steal_pointer (&files[1]);
  return TRUE;
}

static gboolean
take_files_to_analyze (
    Options *options, gchar **arguments, const gchar *format, GError **error)
{
  const gchar *needless = options->bitrate ? "--bitrate"
      : options->keep_original             ? "--keep-original"
      : options->folder                    ? "--output-dir"
      : format                             ? "--format"
      : options->overwrite                 ? "--force"
      : options->upmix.headphones          ? "--headphones"
                                           : NULL;
  guint pipes = 0;

  options->inputs = common_take_settings (&options->upmix, arguments, 0);
  for (gchar **input = options->inputs; *input; input++)
    pipes += g_str_equal (*input, "-");
  for (gchar **setting = options->upmix.settings; *setting; setting++)
    if (g_str_has_prefix (*setting, "interval="))
      return common_fail (error,
          _ ("--analyze rates whole tracks; for intervals, use the element "
             "audiointelligibility"));
  if (needless)
    return common_fail (error,
        _ ("--analyze writes no audio, so it does not take %s"), needless);
  if (pipes > 1)
    return common_fail (error, _ ("standard input can be read only once"));
  return options->inputs[0]
      || common_fail (error, _ ("expected %s; see --help"), _ ("FILE..."));
}

static gboolean
check (const Options *options, GError **error)
{
  /* Each audio track gets its own elements later. These only show at once
   * whether the preset and the settings are valid. */
  g_autoptr (GstElement) trial = common_new_upmix (&options->upmix, error);
  g_autoptr (GstElement) binaural = trial && options->upmix.headphones
      ? headphones_new (&options->upmix, trial, error)
      : NULL;

  if (binaural)
    headphones_check (binaural, error);
  if (options->bitrate && (options->bitrate < 32 || options->bitrate > 640))
    common_fail (error, _ ("the bit rate must be from 32 to 640 kb/s"));
  if (options->keep_original && options->format
      && !format_is_container (options->format))
    common_fail (error,
        _ ("a %s file holds one track, so --keep-original needs .mka, .mkv, "
           ".m4a or .mp4"),
        options->format->suffix);
  return trial && !*error;
}

gboolean
options_read (Options *options, gint argc, gchar **argv, GError **error)
{
  g_autofree gchar *format = NULL;
  g_auto (GStrv) tracks = NULL;
  const GOptionEntry entries[] = {
    { "analyze", 'a', 0, G_OPTION_ARG_NONE, &options->analyze,
        N_ ("Print how easily the words of each file can be made out, and "
            "write no audio") },
    { "bitrate", 'b', 0, G_OPTION_ARG_INT, &options->bitrate,
        N_ ("Bit rate of Opus, AC-3 or AAC in kb/s"), N_ ("RATE") },
    { "track", 't', 0, G_OPTION_ARG_STRING_ARRAY, &tracks,
        N_ ("Upmix or analyze only these audio tracks, by number from 1 or by "
            "language, as in 2 or eng,fre"),
        N_ ("TRACKS") },
    { "keep-original", 'k', 0, G_OPTION_ARG_NONE, &options->keep_original,
        N_ ("Keep each track as it was, after its upmix") },
    { "output-dir", 'o', 0, G_OPTION_ARG_FILENAME, &options->folder,
        N_ ("Convert all the files into this folder"), N_ ("DIR") },
    { "format", 0, 0, G_OPTION_ARG_STRING, &format,
        N_ ("Write this format, such as flac, whatever the name"),
        N_ ("FORMAT") },
    { "salvage", 0, 0, G_OPTION_ARG_NONE, &options->salvage,
        N_ ("Keep what can be read of a damaged file") },
    { "force", 'f', 0, G_OPTION_ARG_NONE, &options->overwrite,
        N_ ("Overwrite OUT if it exists") },
    { "json", 'j', 0, G_OPTION_ARG_NONE, &options->json,
        N_ ("Print the summary as JSON") },
    { "quiet", 'q', 0, G_OPTION_ARG_NONE, &options->quiet,
        N_ ("Show no progress, and no summary but JSON") },
    { NULL },
  };

  if (!common_init (&argc, &argv, USAGE,
          N_ ("Examples:\n"
              "  gst-upmix song.mp3 song-5.1.flac\n"
              "  gst-upmix --preset film --layout 7.1 film.mp4 film-7.1.mkv\n"
              "  gst-upmix --output-dir surround album/*.flac\n\n"
              "Upmixes the sound of IN, by default to 5.1, and keeps all else. "
              "The name of OUT\npicks the format: .wav, .flac, .opus, .ac3, "
              ".aac, .m4a, .mp4, .mka or .mkv.\n"
              "\"-\" is standard input or output. With --analyze, every file "
              "is an input."),
          entries, &options->upmix, error))
    return FALSE;
  if (tracks) {
    g_autofree gchar *list = g_strjoinv (",", tracks);

    options->tracks = g_strsplit (list, ",", -1);
  }
  if (options->analyze)
    return take_files_to_analyze (options, argv + 1, format, error)
        && check (options, error);
  return take_files (options, argv + 1, error)
      && choose_format (options, format, error) && check (options, error);
}

void
options_clear (Options *options)
{
  common_clear (&options->upmix);
  g_strfreev (options->tracks);
  g_strfreev (options->inputs);
  g_free (options->output);
  g_free (options->folder);
}
