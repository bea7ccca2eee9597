gst_datadir = gst_deps[0].get_variable(pkgconfig: 'datadir',
  default_value: get_option('prefix') / get_option('datadir'))
package_args = [
  '-DPACKAGE="@0@"'.format(meson.project_name()),
  '-DGETTEXT_PACKAGE="@0@"'.format(meson.project_name()),
  '-DVERSION="@0@"'.format(meson.project_version()),
  '-DLOCALEDIR="@0@"'.format(get_option('prefix') / get_option('localedir')),
  '-DSYSTEM_PRESET_DIR="@0@"'.format(gst_datadir / 'gstreamer-1.0/presets'),
]
if not get_option('debug')
  package_args += '-DG_DISABLE_CAST_CHECKS'
endif

mysofa_dep = dependency('libmysofa', required: get_option('binaural'))
have_binaural = mysofa_dep.found()
binaural_sources = []
if have_binaural
  # Its pkg-config file names neither its prefix nor its data.
  default_sofa = (import('fs').parent(mysofa_dep.get_variable('includedir'))
    / 'share/libmysofa/default.sofa')
  package_args += ['-DHAVE_BINAURAL', '-DDEFAULT_SOFA_FILE="@0@"'.format(default_sofa)]
  binaural_sources = [
    'gstaudiobinaural.c',
    'binaural/gstupmixheadloader.c',
    'binaural/gstupmixsofa.c',
  ]
endif

# The shipped presets are installed as a file, and also compiled in.
presets = 'GstAudioUpmix.prs'
install_data(presets, install_dir: get_option('datadir') / 'gstreamer-1.0/presets')
configure_file(output: 'shipped-presets.h', configuration: {
  'SHIPPED_PRESETS': '"' + import('fs').read(presets).replace('\n', '\\n') + '"',
})

# The example programs link the elements in too.
elements = static_library('elements',
  'gstaudiocenter.c',
  'gstaudiointelligibility.c',
  'gstaudiounmix.c',
  'gstaudioupmix.c',
  'gstupmixnegotiation.c',
  'base/gstupmixbase.c',
  'base/gstupmixcaps.c',
  'base/gstupmixcomplaints.c',
  'base/gstupmixdownstream.c',
  'base/gstupmixlayout.c',
  'base/gstupmixmessages.c',
  'base/gstupmixprocessor.c',
  'base/gstupmixproperties.c',
  'base/gstupmixqueue.c',
  'base/gstupmixsamples.c',
  'base/gstupmixsettings.c',
  'base/gstupmixtimeline.c',
  'intelligibility/gstupmixrater.c',
  'presets/gstupmixpresetfile.c',
  'presets/gstupmixpresetload.c',
  'presets/gstupmixpresets.c',
  'presets/gstupmixtext.c',
  'presets/gstupmixvalues.c',
  binaural_sources,
  c_args: package_args,
  dependencies: [core_dep, mysofa_dep] + gst_deps,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
elements_dep = declare_dependency(
  link_with: elements,
  compile_args: package_args,
  include_directories: '.',
  dependencies: [core_dep] + gst_deps,
)

# In ~/.local, GStreamer looks for plugins below share/, not below lib/.
plugin_install_dir = get_option('libdir') / 'gstreamer-1.0'
if get_option('prefix').endswith('/.local')
  plugin_install_dir = get_option('datadir') / 'gstreamer-1.0/plugins'
endif

plugin = shared_module('gstupmix', 'gstupmixplugin.c',
  link_args: cc.get_supported_link_arguments('-Wl,--exclude-libs,ALL'),
  dependencies: elements_dep,
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: plugin_install_dir,
)
plugin_dir = meson.current_build_dir()
