/* Renderers, for the configuration of a caller.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "api/instance.h"

static UpmixRendererFormat
format_of (const UpmixPlan *plan)
{
  return (UpmixRendererFormat){ plan->rate, plan->frame_size,
    plan->settings.binaural.ears.speakers.mask, plan->cpu };
}

UpmixStatus
upmix_renderer_create (
    const UpmixHead *head, const UpmixConfig *config, UpmixRenderer **result)
{
  UpmixPlan plan;
  UpmixStatus status = upmix_plan_init (&plan, config);

  *result = NULL;
  if (status != UPMIX_OK)
    return status;
  if (plan.chain != &upmix_binaural_chain)
    return UPMIX_ERROR_SETTING;
  if (!upmix_cpu_is_usable (plan.cpu))
    return UPMIX_ERROR_CPU;
  *result = upmix_renderer_new (head, format_of (&plan));
  return *result ? UPMIX_OK : UPMIX_ERROR_MEMORY;
}

UpmixStatus
upmix_swap_renderer (Upmix *upmix, UpmixRenderer **renderer)
{
  UpmixStage *ears = upmix_chain_find (&upmix->chain, &upmix_ears_stage);
  UpmixRendererFormat own;

  if (!ears)
    return UPMIX_ERROR_FIXED;
  own = format_of (&upmix->plan);
  if (*renderer) {
    const UpmixRendererFormat *its = &(*renderer)->format;

    if (its->rate != own.rate || its->hop != own.hop
        || its->speakers != own.speakers || its->cpu != own.cpu)
      return UPMIX_ERROR_FIXED;
  }
  *renderer = upmix_ears_swap (ears, *renderer);
  return UPMIX_OK;
}
