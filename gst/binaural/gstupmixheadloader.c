/* Keeps an element's core supplied with the head in its "sofa" property.
 *
 * Before the stream begins, the file is read on the spot, and a bad one is an
 * error. Afterwards a worker reads it and makes its filters, and leaves them
 * for the streaming thread to pick up between two hops.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "binaural/gstupmixheadloader.h"

#include "binaural/gstupmixsofa.h"

#include <glib/gi18n-lib.h>

/* How far the stream may run ahead of the clock while a file is being read. */
#define MAX_LEAD (100 * G_TIME_SPAN_MILLISECOND)

/* What the worker has made. */
typedef struct {
  UpmixHead *head;
  UpmixRenderer *renderer; /* may be NULL, or made for an earlier core */
} Delivery;

struct _GstUpmixHeadLoader {
  GstBaseTransform *element;
  UpmixHead *head; /* belongs to the streaming thread while there is one */

  GMutex lock; /* guards all that follows */
  gchar *path, *good_path; /* as it was set, and of the last head */
  guint serial; /* changes whenever a reading in progress becomes useless */
  gboolean unread; /* nothing has come of `path` yet */
  gboolean streaming, working;
  GCond worked;
  UpmixConfig config; /* of the latest core */
  Delivery delivery;
  /* While `unread`: when `path` was set, plus the length of the output since.
   */
  gint64 played_until;
};

static void
clear_delivery (Delivery *delivery)
{
  g_clear_pointer (&delivery->head, upmix_head_destroy);
  g_clear_pointer (&delivery->renderer, upmix_renderer_destroy);
}

static void
copy_path (gchar **to, const gchar *from)
{
  g_free (*to);
  *to = g_strdup (from);
}

/* Reads the path that is set now. The lock is held, except while it reads.
 * Returns FALSE, with nothing made and no error, if that path is out of date by
 * then. */
static gboolean
read_path (GstUpmixHeadLoader *self, Delivery *made, GError **error)
{
  g_autofree gchar *path = g_strdup (self->path);
  gboolean streaming = self->streaming;
  UpmixConfig config = self->config;
  guint serial = self->serial;

  g_mutex_unlock (&self->lock);
  made->head = gst_upmix_sofa_read (path, error);
  if (made->head && streaming)
    upmix_renderer_create (made->head, &config, &made->renderer);
  g_mutex_lock (&self->lock);

  if (serial != self->serial) {
    clear_delivery (made);
    g_clear_error (error);
    return FALSE;
  }
  if (made->head)
    copy_path (&self->good_path, path);
  return TRUE;
}

static void
work (GstElement *element, gpointer data)
{
  GstUpmixHeadLoader *self = data;
  g_autoptr (GError) error = NULL;
  Delivery made = { 0 };

  g_mutex_lock (&self->lock);
  while (self->streaming && self->unread)
    if (read_path (self, &made, &error))
      self->unread = FALSE;
  if (made.head) {
    clear_delivery (&self->delivery);
    self->delivery = made;
  } else if (error) {
    copy_path (&self->path, self->good_path);
  }
  self->working = FALSE;
  g_cond_signal (&self->worked);
  g_mutex_unlock (&self->lock);

  if (!error)
    return;
  g_object_notify (G_OBJECT (element), "sofa");
  gst_element_message_full (element, GST_MESSAGE_WARNING, error->domain,
      error->code,
      g_strdup_printf (_ ("%s. The previous head stays."), error->message),
      NULL, __FILE__, GST_FUNCTION, __LINE__);
}

void
gst_upmix_head_loader_set_path (GstUpmixHeadLoader *self, const gchar *path)
{
  gboolean needs_worker;

  g_mutex_lock (&self->lock);
  copy_path (&self->path, path);
  self->serial++;
  self->played_until = g_get_monotonic_time ();
  self->unread = TRUE;
  needs_worker = self->streaming && !self->working;
  self->working |= needs_worker;
  g_mutex_unlock (&self->lock);

  if (needs_worker)
    gst_element_call_async (GST_ELEMENT (self->element), work, self, NULL);
}

gchar *
gst_upmix_head_loader_get_path (GstUpmixHeadLoader *self)
{
  gchar *path;

  g_mutex_lock (&self->lock);
  path = g_strdup (self->path);
  g_mutex_unlock (&self->lock);
  return path;
}

/* Until the stream has begun, this reads any path that is new. With a
 * configuration, the stream then begins. */
static gboolean
catch_up (GstUpmixHeadLoader *self, const UpmixConfig *config)
{
  g_autoptr (GError) error = NULL;
  Delivery made = { 0 };

  g_mutex_lock (&self->lock);
  while (!self->streaming && self->unread && !error)
    if (read_path (self, &made, &error) && !error)
      self->unread = FALSE;
  if (config && !error) {
    self->config = *config;
    self->streaming = TRUE;
  }
  g_mutex_unlock (&self->lock);

  if (made.head) {
    upmix_head_destroy (self->head);
    self->head = made.head;
  }
  if (error)
    gst_element_message_full (GST_ELEMENT (self->element), GST_MESSAGE_ERROR,
        error->domain, error->code, g_strconcat (error->message, ".", NULL),
        NULL, __FILE__, GST_FUNCTION, __LINE__);
  return !error;
}

gboolean
gst_upmix_head_loader_start (GstUpmixHeadLoader *self)
{
  return catch_up (self, NULL);
}

/* This does not wait for a worker, which holds a reference to the element. */
void
gst_upmix_head_loader_stop (GstUpmixHeadLoader *self)
{
  g_mutex_lock (&self->lock);
  self->serial++;
  self->unread = TRUE;
  self->streaming = FALSE;
  clear_delivery (&self->delivery);
  g_mutex_unlock (&self->lock);
  g_clear_pointer (&self->head, upmix_head_destroy);
}

/* Takes the renderer. If that does not fit the core, it makes one that does. */
static gboolean
hand_over (GstUpmixHeadLoader *self, Upmix *core, const UpmixConfig *config,
    UpmixRenderer *renderer)
{
  UpmixStatus status = UPMIX_OK;

  if (!renderer || upmix_swap_renderer (core, &renderer) != UPMIX_OK) {
    upmix_renderer_destroy (renderer);
    status = upmix_renderer_create (self->head, config, &renderer);
    if (status == UPMIX_OK)
      status = upmix_swap_renderer (core, &renderer);
  }
  upmix_renderer_destroy (renderer);
  if (status != UPMIX_OK)
    GST_ELEMENT_ERROR (self->element, LIBRARY, INIT,
        (_ ("Could not set up the signal processing.")),
        ("%s", upmix_status_string (status)));
  return status == UPMIX_OK;
}

gboolean
gst_upmix_head_loader_prepare (
    GstUpmixHeadLoader *self, Upmix *core, const UpmixConfig *config)
{
  return catch_up (self, config) && hand_over (self, core, config, NULL);
}

/* A pipeline without a clock could be minutes further on, or at its end, by the
 * time that a file is read. So meanwhile it is held to the pace of playback. A
 * stream that is played keeps that pace anyway, and never runs dry by it. */
void
gst_upmix_head_loader_poll (
    GstUpmixHeadLoader *self, Upmix *core, const UpmixConfig *config)
{
  Delivery delivery;

  g_mutex_lock (&self->lock);
  if (self->unread)
    self->played_until +=
        (gint64) ((gdouble) upmix_frames_to_hop (core) * G_TIME_SPAN_SECOND
            / config->rate / MAX (ABS (self->element->segment.rate), 1));
  while (
      self->unread && self->played_until - MAX_LEAD > g_get_monotonic_time ())
    g_cond_wait_until (
        &self->worked, &self->lock, self->played_until - MAX_LEAD);
  delivery = self->delivery;
  self->delivery = (Delivery){ 0 };
  g_mutex_unlock (&self->lock);

  if (!delivery.head)
    return;
  upmix_head_destroy (self->head);
  self->head = delivery.head;
  hand_over (self, core, config, delivery.renderer);
}

GstUpmixHeadLoader *
gst_upmix_head_loader_new (GstBaseTransform *element)
{
  GstUpmixHeadLoader *self = g_new0 (GstUpmixHeadLoader, 1);

  self->element = element;
  self->unread = TRUE;
  g_mutex_init (&self->lock);
  g_cond_init (&self->worked);
  return self;
}

/* An element is stopped before it is finalized, so no head is held by now. */
void
gst_upmix_head_loader_free (GstUpmixHeadLoader *self)
{
  g_mutex_clear (&self->lock);
  g_cond_clear (&self->worked);
  g_free (self->path);
  g_free (self->good_path);
  g_free (self);
}
