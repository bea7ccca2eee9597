/* Converts text subtitles to the form that muxers take.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <gst/gst.h>

/* This element changes their caps from Pango markup to plain text. */
#define SUBTITLES_ELEMENT "capssetter caps=text/x-raw,format=utf8"

/* Turns the Pango markup that demuxers give back into plain text. Matroska
 * keeps the tags for italics and the like, and MP4 does not. */
void subtitles_adapt (GstPad *pad, gboolean matroska);
