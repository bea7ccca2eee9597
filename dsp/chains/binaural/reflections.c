/* The early reflections of a living room, as a head hears them.
 *
 * Each wall and the ceiling mirror a speaker, and then its images. The listener
 * sits off the room's axis, so that the two ears get different reflections even
 * of the centre. The floor has a carpet: its reflection would come early and
 * from the speaker's own direction, and only colour the sound.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/binaural/reflections.h"

#include <stdlib.h>
#include <string.h>

/* In metres. The listener's place is counted from a corner. */
static const UpmixPoint room_size = { 5.9, 4.6, 2.7 };
static const UpmixPoint listener = { 2.9, 2.6, 1.2 };
#define SPEAKER_DISTANCE 2.0
#define SPEAKER_HEIGHT 1.2 /* the most that it is above the ears */
#define SPEED_OF_SOUND 343

#define WALL_GAIN 0.8
/* The most times that a ray meets one pair of walls in the time that counts. */
#define MOST_BOUNCES 3
/* In seconds: how much of a head's response a reflection takes, and how much of
 * that fades out. What comes later is not the head's, or is faint. */
#define RESPONSE_TIME 0.005
#define FADE_TIME 0.002
#define LATEST (UPMIX_REFLECTIONS_TIME - RESPONSE_TIME - 0.001)

/* In Hz. Reflected bass would boom, and real walls swallow the treble. */
#define LOWEST 300
#define HIGHEST 6000
/* About this share of a mix's loudness lies between those. */
#define SHARE_OF_LOUDNESS 0.6f

/* The gain of the reflections at a `room` of 1. */
#define CENTER_GAIN 0.5f
#define FRONT_GAIN 0.64f
#define AMBIENT_GAIN 1.1f

/* Along one axis and from the listener: the image after so many bounces. */
static double
mirror (double offset, int bounces, double size, double listener_at)
{
  double place = listener_at + offset;

  return bounces * size + (bounces % 2 ? size - place : place) - listener_at;
}

static void
add_image (const UpmixHead *head, UpmixPoint image, double gain, double path,
    const UpmixResponses *out)
{
  UpmixResponses heard = upmix_head_responses (head, image);
  double distance = hypot (hypot (image.x, image.y), image.z);
  double delay = (distance - path) / SPEED_OF_SOUND;
  size_t end = lround (RESPONSE_TIME * heard.rate);
  float step = (float) (1 / (FADE_TIME * heard.rate));

  for (int ear = 0; ear < UPMIX_SIDES && delay <= LATEST; ear++) {
    const float *from = upmix_responses_at (&heard, ear);
    float *to = upmix_responses_at (out, ear) + lround (delay * heard.rate);

    for (size_t i = 0; i < upmix_min_size (end, heard.length); i++)
      to[i] += (float) (gain * path / distance) * from[i]
          * upmix_smooth_step (step * (float) (end - i));
  }
}

static void
add_images (const UpmixHead *head, const UpmixSpeaker *speaker,
    const UpmixResponses *out)
{
  UpmixPoint way = upmix_point_towards (speaker->azimuth, speaker->elevation);
  double path = way.z * SPEAKER_DISTANCE > SPEAKER_HEIGHT
      ? SPEAKER_HEIGHT / way.z
      : SPEAKER_DISTANCE;

  for (int x = -MOST_BOUNCES; x <= MOST_BOUNCES; x++) {
    for (int y = -MOST_BOUNCES; y <= MOST_BOUNCES; y++) {
      for (int z = x == 0 && y == 0; z <= 1; z++) {
        UpmixPoint image = { mirror (path * way.x, x, room_size.x, listener.x),
          mirror (path * way.y, y, room_size.y, listener.y),
          mirror (path * way.z, z, room_size.z, listener.z) };

        add_image (
            head, image, pow (WALL_GAIN, abs (x) + abs (y) + z), path, out);
      }
    }
  }
}

/* A high-pass of the second order, and a low-pass of the first. */
static float complex
band_at (double hertz)
{
  float complex s = I * (float) (hertz / LOWEST);

  return s * s
      / ((s * s + (float) M_SQRT2 * s + 1) * (1 + s * LOWEST / HIGHEST));
}

/* Of both ears' spectra in the equalizer. */
static double
power_in_band (UpmixEqualizer *equalizer)
{
  for (size_t k = 0; k < equalizer->designer->bins; k++)
    equalizer->power[k] = upmix_power_of (equalizer->near[k])
        + upmix_power_of (equalizer->far[k]);
  return upmix_designer_mean (equalizer->designer, equalizer->power, LOWEST,
      fmin (HIGHEST, equalizer->top));
}

void
upmix_reflections_render (UpmixEqualizer *equalizer,
    const UpmixSpeaker *speaker, bool equalized, const UpmixResponses *direct,
    const UpmixResponses *out)
{
  UpmixDesigner *designer = equalizer->designer;
  float complex *spectra[] = { equalizer->near, equalizer->far };
  double wanted;
  float gain;

  for (int ear = 0; ear < UPMIX_SIDES; ear++)
    upmix_designer_analyze (designer, upmix_responses_at (direct, ear),
        direct->length, spectra[ear]);
  wanted = power_in_band (equalizer);

  memset (out->samples, 0, UPMIX_SIDES * out->length * sizeof (float));
  add_images (equalizer->head, speaker, out);
  for (int ear = 0; ear < UPMIX_SIDES; ear++)
    upmix_designer_analyze (
        designer, upmix_responses_at (out, ear), out->length, spectra[ear]);
  for (size_t k = 0; k < designer->bins; k++) {
    float complex filter = band_at (upmix_designer_hertz (designer, k))
        * (equalized ? equalizer->polarity * equalizer->diffuse_inverse[k] : 1);

    for (int ear = 0; ear < UPMIX_SIDES; ear++)
      spectra[ear][k] *= filter;
  }

  gain = (float) sqrt (wanted / (power_in_band (equalizer) + 1e-20));
  for (int ear = 0; ear < UPMIX_SIDES; ear++) {
    float *response = upmix_responses_at (out, ear);

    upmix_designer_synthesize (designer, spectra[ear], response, out->length);
    for (size_t i = 0; i < out->length; i++)
      response[i] *= gain;
  }
}

void
upmix_reflections_gains (
    const UpmixSpeaker *speaker, float room, float *direct, float *reflected)
{
  float ratio = room
      * (speaker->role & UPMIX_ROLES_AMBIENT       ? AMBIENT_GAIN
              : speaker->role == UPMIX_ROLE_FRONT  ? FRONT_GAIN
              : speaker->role == UPMIX_ROLE_CENTER ? CENTER_GAIN
                                                   : 0);

  *direct = 1 / sqrtf (1 + SHARE_OF_LOUDNESS * ratio * ratio);
  *reflected = ratio * *direct;
}
