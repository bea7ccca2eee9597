# Hosts look in lib/ladspa or lib64/ladspa, and not in Debian's folder for the architecture.
ladspa_libdir = get_option('libdir').startswith('lib/') ? 'lib' : get_option('libdir')

ladspa_plugin = shared_module('upmix-ladspa', 'controls.c', 'instance.c', 'plugin.c',
  name_prefix: '',
  # With "now", the first run() does not have to wait for the dynamic linker.
  link_args: cc.get_supported_link_arguments('-Wl,--exclude-libs,ALL', '-Wl,-z,now'),
  dependencies: core_dep,
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: ladspa_libdir / 'ladspa',
)

# Beside PipeWire's own examples, where it has no effect until a user copies it.
install_data('sink-upmix.conf', install_dir: get_option('datadir') / 'pipewire/filter-chain')
