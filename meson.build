project('gst-upmix', 'c',
  version: '0.2.0',
  license: 'GPL-2.0-or-later',
  meson_version: '>= 0.62',
  default_options: ['buildtype=release', 'c_std=gnu11', 'warning_level=2'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  cc.get_supported_arguments(
    '-Wno-unused-parameter',
    '-Wno-missing-field-initializers',
    '-Wmissing-prototypes',
    '-Wshadow',
    '-Wvla',
  ),
  language: 'c',
)

gst_version = '>= 1.22'
gst_deps = []
have_gst = true
foreach name : ['gstreamer-1.0', 'gstreamer-base-1.0', 'gstreamer-audio-1.0']
  gst_dep = dependency(name, version: gst_version, required: get_option('plugin'))
  have_gst = have_gst and gst_dep.found()
  gst_deps += gst_dep
endforeach

have_ladspa = cc.has_header('ladspa.h', required: get_option('ladspa'))

subdir('dsp')
ladspa_plugin = []
if have_ladspa
  subdir('examples/ladspa')
endif
if have_gst
  subdir('gst')
  subdir('examples')
  subdir('po')
endif
if not get_option('tests').disabled()
  subdir('tests')
endif
