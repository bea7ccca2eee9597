sound_dep = declare_dependency(
  link_with: static_library('sound', 'support/sound.c'),
  include_directories: 'support',
  dependencies: cc.find_library('m', required: false),
)

# Debian's own, which has the modules that tests/run installs.
python = find_program('/usr/bin/python3', 'python3', required: have_gst)
test_env = {
  'GST_PLUGIN_PATH': '',
  'GST_REGISTRY': meson.current_build_dir() / 'registry.bin',
  'CK_TAP_LOG_FILE_NAME': '-',
  'LADSPA_PATH': meson.project_build_root() / 'examples/ladspa',
  'LC_ALL': 'C.UTF-8',
  'OPENBLAS_NUM_THREADS': '1',
  'PYTHONPATH': meson.current_source_dir() / 'support',
  'UPMIX_BUILD': meson.project_build_root(),
  'XDG_DATA_HOME': meson.current_build_dir() / 'home',
}

subdir('dsp')
if have_ladspa
  subdir('examples/ladspa')
endif

# It is given the library without dsp/'s headers, so it sees only the released one.
test('old-caller',
  executable('old-caller', 'checks/old_caller.c',
    link_with: libupmix,
    dependencies: cc.find_library('m', required: false),
  ),
  suite: 'core',
  protocol: 'tap',
  timeout: 900,
)

check_dep = dependency('gstreamer-check-1.0', required: have_gst and get_option('tests').enabled())
# It makes SOFA files.
ncgen = find_program('ncgen', required: have_gst and have_binaural and get_option('tests').enabled())
if not have_gst or not check_dep.found() or (have_binaural and not ncgen.found())
  subdir_done()
endif

subdir('gst')
subdir('examples')
subdir('bench')

python_tests = {
  'abi': 'checks',
  'includes': 'checks',
  'installed': 'examples',
  'levels': 'gst',
  'passages': 'dsp/training',
  'player': 'examples',
  'quality': 'gst',
  'sinks': 'gst',
  'training': 'dsp/training',
  'voice': 'gst',
}
if have_converter
  python_tests += {
    'analysis': 'examples',
    'converter': 'examples',
    'damage': 'examples',
    'films': 'examples',
    'formats': 'examples',
    'intelligibility': 'gst',
    'keeping': 'examples',
    'matroska': 'examples',
  }
endif
if have_ladspa
  python_tests += {'desktop': 'examples/ladspa', 'hosts': 'examples/ladspa'}
endif
if have_binaural and have_converter
  python_tests += {'headphones': 'gst'}
endif
if have_binaural and have_converter and have_ladspa
  python_tests += {'docs': 'docs'}
endif
foreach name, folder : python_tests
  test(name, python,
    args: files(folder / 'test_' + name + '.py'),
    depends: [plugin, converter, player, ladspa_plugin, training_module],
    env: test_env + {
      'GST_PLUGIN_PATH': plugin_dir,
      'GST_REGISTRY': meson.current_build_dir() / 'python-' + name + '-registry.bin',
    },
    suite: 'python',
    protocol: 'tap',
    timeout: 900,
    priority: name in ['damage', 'films', 'sinks', 'training'] ? 1 : 0,
  )
endforeach
