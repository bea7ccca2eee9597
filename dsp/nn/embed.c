/* A tool of the build, which turns a file of weights into an UpmixWeights.
 *
 *   embed NAME weights.bin weights.c
 *
 * The file has the number of floats and that of bytes, and then those floats
 * and bytes. Numbers and floats take 32 bits, with the lowest byte first.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

static uint32_t
read_word (FILE *in)
{
  uint8_t b[4];

  if (feof (in) || ferror (in) || fread (b, sizeof b, 1, in) != 1)
    return 0;
  return b[0] | b[1] << 8 | b[2] << 16 | (uint32_t) b[3] << 24;
}

/* Returns whether the file was as long as it says. Each array ends with a 0,
 * since C has no empty ones. */
static int
convert (const char *name, FILE *in, FILE *out)
{
  unsigned long floats = read_word (in), bytes = read_word (in);

  fputs ("#include \"nn/model.h\"\n", out);
  fputs ("_Alignas(64) static const float floats[] = {\n", out);
  for (unsigned long i = 0; i < floats && !feof (in); i++) {
    uint32_t word = read_word (in);
    float value;

    memcpy (&value, &word, sizeof value);
    fprintf (out, "%af,\n", value);
  }
  fputs ("0 };\n_Alignas(64) static const int8_t bytes[] = {\n", out);
  for (unsigned long i = 0; i < bytes && !feof (in) && !ferror (in); i++)
    fprintf (out, "%d,%s", (int8_t) getc (in), i % 32 == 31 ? "\n" : "");
  fprintf (out, "0 };\nconst UpmixWeights %s = { floats, %lu, bytes, %lu };\n",
      name, floats, bytes);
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
