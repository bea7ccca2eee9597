/* Takes a head's own colour out of its responses.
 *
 * The ear canal, the microphones and the loudspeaker of the measurement colour
 * all directions alike, by 20 dB and more. The rest of a response's colour
 * tells its direction, so some of that stays: little for the speakers in front,
 * which carry the tone of a mix, and more for the others. The filters follow
 * thirds of an octave, and leave the finer notches alone.
 *
 * An ear hears a speaker and its twin through one filter. As far as the head is
 * symmetric, the differences between the ears then stay as they were.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/binaural/equalizer.h"

/* In Hz. Outside these, a measurement says little about the head. */
#define LOWEST 100
#define HIGHEST 16000
/* The band that sets a level, and where a direction's colour begins. */
#define LEVEL_BAND LOWEST, fmin (10000, self->top)
#define LOWEST_COLOUR 300
/* Between these, the bass passes from the model to the measurement. */
#define MODELLED 50
#define MEASURED 400
/* In seconds: by how much bass from the side is early at the near ear, and late
 * at the far one. It is 1.5 r / c for a sphere with a radius of 8.75 cm. */
#define SIDE_DELAY 0.00038
/* The same for the treble at the near ear. */
#define SIDE_LEAD 0.00022

/* Ratios of powers: the most colour that a direction keeps, and the most that a
 * hole in a response is raised above its mean. */
#define CENTER_COLOUR 1.26f
#define OTHER_COLOUR 2.0f
#define MOST_BOOST 300
/* The correlation of left and right in a usual mix. */
#define USUAL_CORRELATION 0.5f
/* The least share of its power that centred sound keeps in any band. */
#define LEAST_CENTRED 0.63f
/* A filter that lowers a band also turns the phase beside it, which moves what
 * cancels there. Each round takes on what the one before has left. */
#define CANCELLATION_ROUNDS 3
/* An ear's share of a speaker's power. */
#define EAR_POWER 0.5f

static void
multiply (const UpmixEqualizer *self, float complex *spectrum)
{
  for (size_t k = 0; k < self->designer->bins; k++)
    spectrum[k] *= self->filter[k];
}

static void
analyze (const UpmixEqualizer *self, const UpmixResponses *responses,
    size_t index, float complex *spectrum)
{
  upmix_designer_analyze (self->designer, upmix_responses_at (responses, index),
      responses->length, spectrum);
}

/* Smooths a curve of powers, and keeps it safe to divide by. */
static void
settle (const UpmixEqualizer *self, float *curve, double lowest)
{
  UpmixDesigner *designer = self->designer;
  float least =
      (float) upmix_designer_mean (designer, curve, LEVEL_BAND) / MOST_BOOST
      + 1e-20f;

  upmix_designer_smooth (designer, curve);
  upmix_designer_hold (designer, curve, lowest, self->top);
  for (size_t k = 0; k < designer->bins; k++)
    curve[k] = curve[k] > least ? curve[k] : least;
}

/* The ear's power for each speaker, when the two have this correlation. */
static void
measure (UpmixEqualizer *self, float correlation, double lowest, float *curve)
{
  for (size_t k = 0; k < self->designer->bins; k++)
    curve[k] =
        (upmix_power_of (self->near[k]) + upmix_power_of (self->far[k])) / 2
        + correlation * crealf (self->near[k] * conjf (self->far[k]));
  settle (self, curve, lowest);
}

/* The target is the direction's colour against the diffuse field, within a
 * limit, and at a level that keeps pink noise as loud. */
static void
choose_target (UpmixEqualizer *self, const UpmixSpeaker *speaker)
{
  UpmixDesigner *designer = self->designer;
  float limit = speaker->role == UPMIX_ROLE_FRONT ? 1
      : speaker->role == UPMIX_ROLE_CENTER        ? CENTER_COLOUR
                                                  : OTHER_COLOUR;
  float *target = self->target, mean;

  measure (self, 0, LOWEST, self->power);
  for (size_t k = 0; k < designer->bins; k++)
    target[k] = self->power[k] / self->diffuse[k];
  upmix_designer_hold (designer, target, LOWEST_COLOUR, self->top);
  mean = (float) upmix_designer_mean (designer, target, LEVEL_BAND);
  for (size_t k = 0; k < designer->bins; k++)
    target[k] = upmix_clamp (target[k] / mean, 1 / limit, limit);
  mean = (float) upmix_designer_mean (designer, target, LEVEL_BAND);
  for (size_t k = 0; k < designer->bins; k++)
    target[k] *= EAR_POWER / mean;
}

static void
meet_target (UpmixEqualizer *self, float correlation, double lowest)
{
  measure (self, correlation, lowest, self->power);
  if (correlation > 0) {
    measure (self, 1, lowest, self->cross);
    for (size_t k = 0; k < self->designer->bins; k++)
      self->power[k] = fminf (self->power[k], self->cross[k] / LEAST_CENTRED);
  }
  for (size_t k = 0; k < self->designer->bins; k++)
    self->power[k] = self->target[k] / self->power[k];
  upmix_designer_minimum_phase (self->designer, self->power, self->filter);
  multiply (self, self->near);
  multiply (self, self->far);
}

/* Near 2 kHz, the far speaker of a stereo pair is half a period late, and
 * cancels most of what is centred. Raising that band would colour all other
 * sound. So the far speaker gets a gain g there, at which what is centred loses
 * at most half its power: |N + g F|^2 >= (|N|^2 + g^2 |F|^2) / 2. */
static void
limit_cancellation (UpmixEqualizer *self)
{
  UpmixDesigner *designer = self->designer;

  for (size_t k = 0; k < designer->bins; k++) {
    self->power[k] = upmix_power_of (self->near[k]);
    self->far_power[k] = upmix_power_of (self->far[k]);
    self->cross[k] = crealf (self->near[k] * conjf (self->far[k]));
  }
  upmix_designer_smooth (designer, self->power);
  upmix_designer_smooth (designer, self->far_power);
  upmix_designer_smooth (designer, self->cross);
  for (size_t k = 0; k < designer->bins; k++) {
    double near = self->power[k], far = self->far_power[k];
    double against = -2.0 * self->cross[k], gain = 1;

    if (2 * against > near + far && far > 0)
      gain = near / (against + sqrt (fmax (against * against - near * far, 0)));
    self->power[k] = upmix_clamp ((float) (gain * gain), 0.01f, 1);
  }
  upmix_designer_hold (designer, self->power, MEASURED, self->top);
  upmix_designer_smooth (designer, self->power);
  upmix_designer_minimum_phase (designer, self->power, self->filter);
  multiply (self, self->far);
}

static float complex
delay_at (const UpmixEqualizer *self, size_t bin, double seconds)
{
  double turns = upmix_designer_hertz (self->designer, bin) * seconds;

  return cexpf (I * (float) (-2 * M_PI * turns));
}

/* A measurement has no bass, as its loudspeaker had none. But waves that long
 * pass round a head, which only delays them. So magnitude and phase each fade
 * to that model, and cannot cancel as two spectra would. */
static void
model_bass (const UpmixEqualizer *self, float complex *spectrum, float gain,
    double delay)
{
  float phase = 0;

  for (size_t k = upmix_designer_bin (self->designer, MEASURED) + 1; k-- > 0;) {
    float complex model = delay_at (self, k, self->onset + delay);
    float complex measured = self->polarity * spectrum[k] * conjf (model);
    double hertz = upmix_designer_hertz (self->designer, k);
    float share =
        upmix_smooth_step ((float) (hertz - MODELLED) / (MEASURED - MODELLED));

    phase += remainderf (cargf (measured) - phase, 2 * (float) M_PI);
    spectrum[k] = self->polarity * model * cexpf (I * share * phase)
        * (gain + share * (cabsf (measured) - gain));
  }
}

/* A sound that two speakers of one side share, as an upmix's ambience does,
 * reaches the near ear twice, and would cancel itself near 4 kHz. So each
 * speaker stands a few centimetres further back, from where it reaches that ear
 * in time with the centre. */
static void
move_back (UpmixEqualizer *self, double seconds)
{
  for (size_t k = 0; k < self->designer->bins; k++)
    self->filter[k] = delay_at (self, k, seconds);
  multiply (self, self->near);
  multiply (self, self->far);
}

static void
write_out (UpmixEqualizer *self, float complex *spectrum,
    const UpmixResponses *out, size_t index, float gain)
{
  for (size_t k = 0; k < self->designer->bins; k++)
    spectrum[k] *= gain;
  upmix_designer_synthesize (
      self->designer, spectrum, upmix_responses_at (out, index), out->length);
}

static void
run_ear (UpmixEqualizer *self, const UpmixSpeaker *speaker, int ear,
    const UpmixResponses *out)
{
  UpmixPoint own = upmix_point_towards (speaker->azimuth, speaker->elevation);
  UpmixPoint twin = { own.x, -own.y, own.z };
  bool is_near = (own.y > 0) == (ear == UPMIX_RIGHT);
  UpmixResponses near = upmix_head_responses (self->head, is_near ? own : twin);
  UpmixResponses far = upmix_head_responses (self->head, is_near ? twin : own);
  size_t near_index = ear + (is_near ? 0 : UPMIX_SIDES);
  size_t far_index = ear + (is_near ? UPMIX_SIDES : 0);
  bool is_stereo = speaker->role == UPMIX_ROLE_FRONT;
  float correlation = is_stereo ? USUAL_CORRELATION : 0, bass;

  analyze (self, &near, ear, self->near);
  analyze (self, &far, ear, self->far);
  choose_target (self, speaker);
  for (int i = 0; is_stereo && i < CANCELLATION_ROUNDS; i++)
    limit_cancellation (self);
  meet_target (self, correlation, LOWEST);

  bass = sqrtf (self->target[0] / (1 + correlation));
  model_bass (self, self->near, bass, -SIDE_DELAY * fabs (own.y));
  model_bass (self, self->far, bass, SIDE_DELAY * fabs (own.y));
  move_back (self, SIDE_LEAD * fabs (own.y));

  /* The second round makes up for the cut, and for the smoothing. */
  write_out (self, self->near, out, near_index, self->polarity);
  write_out (self, self->far, out, far_index, self->polarity);
  analyze (self, out, near_index, self->near);
  analyze (self, out, far_index, self->far);
  meet_target (self, correlation, 0);
  write_out (self, self->near, out, near_index, 1);
  write_out (self, self->far, out, far_index, 1);
}

void
upmix_equalizer_run (UpmixEqualizer *self, const UpmixSpeaker *speaker,
    const UpmixResponses *out)
{
  for (int ear = 0; ear < UPMIX_SIDES; ear++)
    run_ear (self, speaker, ear, out);
}

static void
study_all_directions (UpmixEqualizer *self)
{
  UpmixDesigner *designer = self->designer;
  const UpmixResponses *responses = &self->head->responses;

  for (size_t r = 0; r < responses->count; r++) {
    analyze (self, responses, r, self->near);
    for (size_t k = 0; k < designer->bins; k++)
      self->diffuse[k] +=
          upmix_power_of (self->near[k]) / (float) responses->count;
  }
  settle (self, self->diffuse, LOWEST);
  for (size_t k = 0; k < designer->bins; k++)
    self->power[k] = 1 / self->diffuse[k];
  upmix_designer_minimum_phase (designer, self->power, self->diffuse_inverse);
}

static void
study_the_front (UpmixEqualizer *self)
{
  UpmixDesigner *designer = self->designer;
  UpmixResponses front =
      upmix_head_responses (self->head, upmix_point_towards (0, 0));
  size_t bin = upmix_designer_bin (designer, MEASURED);
  float in_phase = 0;

  self->onset =
      (double) upmix_responses_onset (&front, UPMIX_HEAD_ONSET) / front.rate;
  analyze (self, &front, UPMIX_LEFT, self->near);
  analyze (self, &front, UPMIX_RIGHT, self->far);
  for (size_t k = 0; k < designer->bins; k++)
    self->power[k] =
        upmix_power_of (self->near[k]) + upmix_power_of (self->far[k]);
  self->level = (float) (1
      / sqrt (upmix_designer_mean (designer, self->power, LEVEL_BAND) + 1e-20));

  for (size_t k = 3 * bin / 4; k <= 5 * bin / 4; k++)
    in_phase += crealf ((self->near[k] + self->far[k])
        * self->diffuse_inverse[k] * conjf (delay_at (self, k, self->onset)));
  self->polarity = in_phase < 0 ? -1 : 1;
}

void
upmix_equalizer_init (
    UpmixEqualizer *self, UpmixDesigner *designer, const UpmixHead *head)
{
  *self = (UpmixEqualizer){
    .designer = designer,
    .head = head,
    .top = fmin (HIGHEST, head->top),
    .diffuse = upmix_designer_new_curve (designer),
    .diffuse_inverse = upmix_designer_new_spectrum (designer),
    .near = upmix_designer_new_spectrum (designer),
    .far = upmix_designer_new_spectrum (designer),
    .filter = upmix_designer_new_spectrum (designer),
    .target = upmix_designer_new_curve (designer),
    .power = upmix_designer_new_curve (designer),
    .cross = upmix_designer_new_curve (designer),
    .far_power = upmix_designer_new_curve (designer),
  };
  if (designer->arena->failed)
    return;
  study_all_directions (self);
  study_the_front (self);
}
