package_args = [
  '-DPACKAGE="@0@"'.format(meson.project_name()),
  '-DGETTEXT_PACKAGE="@0@"'.format(meson.project_name()),
  '-DVERSION="@0@"'.format(meson.project_version()),
]

presets = 'GstAudioUpmix.prs'
install_data(presets, install_dir: get_option('datadir') / 'gstreamer-1.0/presets')
configure_file(output: 'presets.h', configuration: {
  'PRESETS': '"' + import('fs').read(presets).replace('\n', '\\n') + '"',
})

plugin = shared_module('gstupmix',
  'gstaudiocenter.c',
  'gstaudiounmix.c',
  'gstaudioupmix.c',
  'gstaudioupmixproperties.c',
  'gstupmixbase.c',
  'gstupmixcaps.c',
  'gstupmixengine.c',
  'gstupmixlayout.c',
  'gstupmixmessages.c',
  'gstupmixplugin.c',
  'gstupmixpresets.c',
  'gstupmixproperties.c',
  'gstupmixsamples.c',
  'gstupmixtimeline.c',
  c_args: package_args,
  link_args: cc.get_supported_link_arguments('-Wl,--exclude-libs,ALL'),
  dependencies: [core_dep] + gst_deps,
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: get_option('libdir') / 'gstreamer-1.0',
)
plugin_dir = meson.current_build_dir()
