harness_dep = declare_dependency(
  link_whole: static_library('harness', 'dummy_head.c', 'harness.c',
    dependencies: [core_dep, sound_dep]),
  include_directories: '.',
  dependencies: [core_dep, sound_dep],
)

# Each with what else it depends on.
core_tests = {
  'api/samples': [],
  'api/stream': [],
  'api/version': [],
  'base/signal': [],
  'base/stft': [],
  'blocks/convolver': [],
  'blocks/resampler': [],
  'blocks/yin': [],
  'chains/align': [],
  'chains/awkward': [],
  'chains/binaural': [],
  'chains/center': [],
  'chains/controls': [],
  'chains/detector': [],
  'chains/guard': [],
  'chains/heads': [],
  'chains/rating': [],
  'chains/layouts': [],
  'chains/more_speakers': [],
  'chains/placement': [],
  'chains/surround': [],
  'chains/unmix': [],
  'chains/voice': [],
  'layout/speakers': [],
  'nn/layers': [],
  'split/bins': [],
  'split/geometric': [],
  'split/neural': [],
  'split/rules': [],
}
# It replaces malloc(), as the sanitizers do.
if get_option('b_sanitize') == 'none' and cc.has_function('__libc_memalign')
  core_tests += {'api/allocation': []}
endif
ebur128_dep = dependency('libebur128', required: get_option('tests'))
if ebur128_dep.found()
  core_tests += {'chains/loudness': [ebur128_dep]}
endif

foreach path, deps : core_tests
  name = path.split('/')[1]
  test(name,
    executable('core-' + name, path + '.c',
      c_args: '-DPROJECT_VERSION="@0@"'.format(meson.project_version()),
      dependencies: [harness_dep] + deps,
    ),
    suite: 'core',
    protocol: 'tap',
    timeout: 900,
    # The longest starts first, so that it does not run alone at the end.
    priority: name == 'neural' ? 1 : 0,
  )
endforeach

# Programs that use FFTW themselves, and are not linked with the core.
host_deps = [fftw_dep, dependency('dl'), dependency('threads')]
host = executable('host-fftw', 'base/fftw_host.c',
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
if have_ladspa
  host_tests += {'unload-ladspa': [host, ['unload', ladspa_plugin]]}
endif
omp_dep = cc.find_library('fftw3f_omp', required: false)
if omp_dep.found()
  omp_host = executable('host-fftw-omp', 'base/fftw_host.c',
    include_directories: core_inc,
    dependencies: [omp_dep] + host_deps,
    c_args: '-DWITH_OPENMP',
  )
  host_tests += {'openmp': [omp_host, ['threads'] + modules]}
endif
foreach name, command : host_tests
  test(name, command[0], args: command[1], suite: 'hosts', protocol: 'tap', timeout: 900)
endforeach
