sound_dep = declare_dependency(
  link_with: static_library('sound', 'support/sound.c'),
  include_directories: 'support',
  dependencies: cc.find_library('m', required: false),
)

core_harness = static_library('core-harness', 'core/harness.c',
  dependencies: [core_dep, sound_dep])

core_tests = ['center', 'controls', 'family', 'geometric', 'guard', 'kernels',
  'neural', 'placement', 'stream', 'unmix']
foreach name : core_tests
  test(name,
    executable('core-' + name, 'core' / name + '.c',
      link_whole: core_harness,
      dependencies: [core_dep, sound_dep],
    ),
    suite: 'core',
    protocol: 'tap',
    timeout: 300,
  )
endforeach

# It replaces malloc(), as the sanitizers do.
if get_option('b_sanitize') == 'none' and cc.has_function('__libc_memalign')
  test('allocation',
    executable('core-allocation', 'core/allocation.c',
      link_whole: core_harness,
      dependencies: [core_dep, sound_dep],
    ),
    suite: 'core',
    protocol: 'tap',
  )
endif

ebur128_dep = dependency('libebur128', required: get_option('tests'))
if ebur128_dep.found()
  test('loudness',
    executable('core-loudness', 'core/loudness.c',
      link_whole: core_harness,
      dependencies: [core_dep, sound_dep, ebur128_dep],
    ),
    suite: 'core',
    protocol: 'tap',
    timeout: 300,
  )
endif

# Programs that use FFTW themselves, and are not linked with the core.
host_deps = [fftw_dep, dependency('dl'), dependency('threads')]
host = executable('host-fftw', 'hosts/fftw.c',
  include_directories: core_inc,
  dependencies: host_deps,
)
modules = []
foreach name : ['first', 'second']
  modules += shared_module(name + '-core', link_whole: core_lib, dependencies: core_dep)
endforeach
host_tests = {'hooks': [host, ['hooks', modules[0]]]}
if get_option('default_library') == 'shared'
  host_tests += {'unload-library': [host, ['unload', libupmix]]}
endif
if have_gst
  host_tests += {'unload-plugin': [host, ['unload', plugin]]}
endif
omp_dep = cc.find_library('fftw3f_omp', required: false)
if omp_dep.found()
  omp_host = executable('host-fftw-omp', 'hosts/fftw.c',
    include_directories: core_inc,
    dependencies: [omp_dep] + host_deps,
    c_args: '-DWITH_OPENMP',
  )
  host_tests += {'openmp': [omp_host, ['threads'] + modules]}
endif
foreach name, command : host_tests
  test(name, command[0], args: command[1], suite: 'hosts', protocol: 'tap', timeout: 300)
endforeach

check_dep = dependency('gstreamer-check-1.0', required: have_gst and get_option('tests').enabled())
if not have_gst or not check_dep.found()
  subdir_done()
endif

element_deps = gst_deps + [check_dep, sound_dep, dependency('gstreamer-controller-1.0')]
rig = static_library('rig', 'element/rig.c', 'support/tsan-glib.c',
  c_args: ['-D_GNU_SOURCE', '-DPLUGIN_FILE="@0@"'.format(plugin.full_path())],
  dependencies: element_deps,
)
test_env = {
  'GST_PLUGIN_PATH': '',
  'GST_REGISTRY': meson.current_build_dir() / 'registry.bin',
  'CK_TAP_LOG_FILE_NAME': '-',
  'LC_ALL': 'C.UTF-8',
  'XDG_DATA_HOME': meson.current_build_dir() / 'home',
}

element_tests = ['audioupmix', 'features', 'input', 'order', 'pipelines', 'presets',
  'stress', 'timing']
foreach name : element_tests
  test(name,
    executable('element-' + name, 'element' / name + '.c',
      c_args: '-DSOURCE_DIR="@0@"'.format(meson.current_source_dir()),
      link_whole: rig,
      dependencies: element_deps,
    ),
    depends: plugin,
    env: test_env,
    suite: 'element',
    timeout: 300,
  )
endforeach

# Debian's own, which has the modules that tests/run installs.
python = find_program('/usr/bin/python3', 'python3')
foreach name : ['converter', 'docs', 'installed', 'levels', 'quality', 'sinks', 'training']
  test(name, python,
    args: files('python/test_' + name + '.py'),
    depends: [plugin, converter, player],
    env: test_env + {
      'GST_PLUGIN_PATH': plugin_dir,
      'GST_REGISTRY': meson.current_build_dir() / 'python-' + name + '-registry.bin',
      'OPENBLAS_NUM_THREADS': '1',
      'UPMIX_BUILD': meson.project_build_root(),
    },
    suite: 'python',
    protocol: 'tap',
    timeout: 300,
    priority: name in ['converter', 'sinks'] ? 1 : 0,
  )
endforeach

# Under a sanitizer, only the converter itself can be run: the tools that load
# the plugin were built without one.
if get_option('b_sanitize') != 'none'
  test('converter-sanitized', python,
    args: [files('python/test_converter.py'), 'chained', 'summary', 'video', 'names', 'refusal'],
    depends: converter,
    env: test_env + {
      'GST_REGISTRY': meson.current_build_dir() / 'converter-registry.bin',
      'LSAN_OPTIONS': 'detect_leaks=0',
      'UPMIX_BUILD': meson.project_build_root(),
    },
    suite: 'programs',
    protocol: 'tap',
    timeout: 300,
    priority: 1,
  )
endif

benchmark('speed', find_program('bench/speed.py'),
  args: executable('bench-core', 'bench/core.c', dependencies: [core_dep, sound_dep]),
  depends: plugin, env: {'GST_PLUGIN_PATH': plugin_dir}, timeout: 0, verbose: true)
benchmark('endurance',
  executable('bench-endurance', 'bench/endurance.c',
    include_directories: 'element',
    link_whole: rig,
    dependencies: element_deps,
  ),
  depends: plugin, env: test_env, timeout: 0, verbose: true)
