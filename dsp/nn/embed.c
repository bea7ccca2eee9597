/* A tool of the build, which turns a file of weights into an UpmixWeights.
 *
 *   embed NAME weights.bin weights.c
 *
 * The file has the numbers of floats and of shorts, each in 32 bits,
 * and then those floats and shorts. The lowest byte always comes first.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

static uint32_t
read_number (FILE *in, size_t size)
{
  uint8_t b[4] = { 0 };

  if (feof (in) || ferror (in) || fread (b, size, 1, in) != 1)
    return 0;
  return b[0] | b[1] << 8 | b[2] << 16 | (uint32_t) b[3] << 24;
}

/* The array ends with a 0, since C has no empty ones. */
static void
convert_array (FILE *in, FILE *out, const char *declaration, size_t size,
    unsigned long count)
{
  fprintf (out, "_Alignas(64) static const %s[] = {\n", declaration);
  for (unsigned long i = 0; i < count && !feof (in) && !ferror (in); i++) {
    uint32_t number = read_number (in, size);
    float value;

    memcpy (&value, &number, sizeof value);
    if (size == sizeof value)
      fprintf (out, "%af,", value);
    else
      fprintf (out, "%d,", (int16_t) number);
    if (i % 32 == 31)
      fputc ('\n', out);
  }
  fputs ("0 };\n", out);
}

/* Returns whether the file was as long as it says. */
static int
convert (const char *name, FILE *in, FILE *out)
{
  unsigned long floats = read_number (in, 4), shorts = read_number (in, 4);

  fputs ("#include \"nn/model.h\"\n", out);
  convert_array (in, out, "float floats", 4, floats);
  convert_array (in, out, "int16_t shorts", 2, shorts);
  fprintf (out, "const UpmixWeights %s = { floats, %lu, shorts, %lu };\n", name,
      floats, shorts);
  return !feof (in) && !ferror (in) && getc (in) == EOF;
}

int
main (int argc, char **argv)
{
  FILE *in = argc == 4 ? fopen (argv[2], "rb") : NULL;
  FILE *out = in ? fopen (argv[3], "w") : NULL;
  const char *problem = NULL;

  if (!out)
    problem = "needs a name, a file that it can read, and one to write";
  else if (!convert (argv[1], in, out))
    problem = "the file of weights is not as long as it says";
  if (out && fclose (out) != 0)
    problem = "could not write";
  if (in)
    fclose (in);
  if (problem)
    fprintf (stderr, "embed: %s\n", problem);
  return problem != NULL;
}
