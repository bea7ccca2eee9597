/* Finds the sinks downstream, to learn what a caps query does not tell.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/gstupmixdownstream.h"

typedef struct {
  GstUpmixPadTest follow;
  GPtrArray *pads; /* the sink pads found so far, each once */
  gboolean goes_on; /* the pad being visited leads to another */
} Search;

static void
add_peer (Search *search, GstPad *srcpad)
{
  g_autoptr (GstPad) peer = gst_pad_get_peer (srcpad);

  if (!peer || (search->follow && !search->follow (peer)))
    return;
  search->goes_on = TRUE;
  if (!g_ptr_array_find (search->pads, peer, NULL))
    g_ptr_array_add (search->pads, g_steal_pointer (&peer));
}

/* What lies behind an element such as audiobinaural never meets the upmix. */
static gboolean
gives_only_stereo (GstPad *srcpad)
{
  g_autoptr (GstCaps) template = gst_pad_get_pad_template_caps (srcpad);
  g_autoptr (GstCaps) stereo =
      gst_caps_new_simple ("audio/x-raw", "channels", G_TYPE_INT, 2, NULL);

  return gst_caps_is_subset (template, stereo);
}

static gboolean
on_internal_link (GstPad *srcpad, gpointer search)
{
  if (!gives_only_stereo (srcpad))
    add_peer (search, srcpad);
  return FALSE;
}

gboolean
gst_upmix_downstream_ends_in (
    GstPad *srcpad, GstUpmixPadTest follow, GstUpmixPadTest test)
{
  g_autoptr (GPtrArray) pads =
      g_ptr_array_new_with_free_func (gst_object_unref);
  Search search = { follow, pads };

  add_peer (&search, srcpad);
  for (guint i = 0; i < pads->len; i++) {
    search.goes_on = FALSE;
    gst_pad_forward (pads->pdata[i], on_internal_link, &search);
    if (!search.goes_on && test (pads->pdata[i]))
      return TRUE;
  }
  return FALSE;
}
