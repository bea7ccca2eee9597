/* libupmix as a LADSPA plugin: its labels, and the description of their ports.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "instance.h"

#define COUNT(array) (sizeof (array) / sizeof (array)[0])

/* No block of IDs is registered for us. This one, "UP" in ASCII, lies far above
 * those that have been handed out. */
#define FIRST_ID 0x555000

typedef struct {
  const char *label, *name;
  UpmixLayout layout;

  LADSPA_Descriptor descriptor;
  const char *port_names[MAX_PORTS];
  LADSPA_PortDescriptor port_kinds[MAX_PORTS];
  LADSPA_PortRangeHint port_hints[MAX_PORTS];
} Plugin;

/* A row's place gives its ID, so new ones go at the end. */
static Plugin plugins[] = {
  { "upmix_5_1", "Upmix stereo to 5.1", UPMIX_LAYOUT_5_1 },
  { "upmix_7_1", "Upmix stereo to 7.1", UPMIX_LAYOUT_7_1 },
  { "upmix_quad", "Upmix stereo to quad", UPMIX_LAYOUT_QUAD },
  { "upmix_stereo", "Upmix stereo to stereo", UPMIX_LAYOUT_STEREO },
};

/* In the order of their bits, which is that of the channels. */
static const struct {
  int speaker;
  const char *name;
} outputs[] = {
  { UPMIX_SPEAKER_FRONT_LEFT, "out-front-left" },
  { UPMIX_SPEAKER_FRONT_RIGHT, "out-front-right" },
  { UPMIX_SPEAKER_CENTER, "out-center" },
  { UPMIX_SPEAKER_LFE, "out-lfe" },
  { UPMIX_SPEAKER_REAR_LEFT, "out-rear-left" },
  { UPMIX_SPEAKER_REAR_RIGHT, "out-rear-right" },
  { UPMIX_SPEAKER_SIDE_LEFT, "out-side-left" },
  { UPMIX_SPEAKER_SIDE_RIGHT, "out-side-right" },
};

static LADSPA_Handle
instantiate (const LADSPA_Descriptor *descriptor, unsigned long rate)
{
  const Plugin *plugin = descriptor->ImplementationData;

  return instance_new (plugin->layout, rate);
}

static void
add_port (Plugin *plugin, const char *name, LADSPA_PortDescriptor kind)
{
  unsigned long port = plugin->descriptor.PortCount++;

  plugin->port_names[port] = name;
  plugin->port_kinds[port] = kind;
}

/* In the order of instance.h. */
static void
add_ports (Plugin *plugin)
{
  for (int i = 0; i < CONTROL_COUNT; i++) {
    const UpmixSetting *setting = control_setting (i);

    add_port (plugin, setting->name, LADSPA_PORT_CONTROL | LADSPA_PORT_INPUT);
    plugin->port_hints[PORT_CONTROLS + i] = control_hint (setting);
  }
  /* Hosts know the delay, in frames, by this name. */
  add_port (plugin, "latency", LADSPA_PORT_CONTROL | LADSPA_PORT_OUTPUT);
  add_port (plugin, "in-left", LADSPA_PORT_AUDIO | LADSPA_PORT_INPUT);
  add_port (plugin, "in-right", LADSPA_PORT_AUDIO | LADSPA_PORT_INPUT);
  for (size_t i = 0; i < COUNT (outputs); i++)
    if (upmix_layout_speakers (plugin->layout) & outputs[i].speaker)
      add_port (
          plugin, outputs[i].name, LADSPA_PORT_AUDIO | LADSPA_PORT_OUTPUT);
}

__attribute__ ((constructor)) static void
describe_plugins (void)
{
  for (size_t i = 0; i < COUNT (plugins); i++) {
    Plugin *plugin = &plugins[i];

    plugin->descriptor = (LADSPA_Descriptor){
      .UniqueID = FIRST_ID + i,
      .Label = plugin->label,
      .Properties = LADSPA_PROPERTY_HARD_RT_CAPABLE,
      .Name = plugin->name,
      .Maker = "The gst-upmix authors",
      .Copyright = "GPL-2.0-or-later",
      .PortDescriptors = plugin->port_kinds,
      .PortNames = plugin->port_names,
      .PortRangeHints = plugin->port_hints,
      .ImplementationData = plugin,
      .instantiate = instantiate,
      .connect_port = instance_connect_port,
      .activate = instance_activate,
      .run = instance_run,
      .cleanup = instance_cleanup,
    };
    add_ports (plugin);
  }
}

__attribute__ ((visibility ("default"))) const LADSPA_Descriptor *
ladspa_descriptor (unsigned long index)
{
  return index < COUNT (plugins) ? &plugins[index].descriptor : NULL;
}
