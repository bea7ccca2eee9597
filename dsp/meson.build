fftw_dep = dependency('fftw3f')
core_deps = [
  fftw_dep,
  # Holds fftwf_make_planner_thread_safe(). FFTW's pkg-config file omits it.
  cc.find_library('fftw3f_threads', dirs: fftw_dep.get_variable('libdir')),
  cc.find_library('m', required: false),
  dependency('dl'),
  dependency('threads'),
]
# For whatever the core is linked into: see fft.c.
nodelete_args = cc.get_supported_link_arguments('-Wl,-z,nodelete')
core_inc = include_directories('.')

# None of these reorders arithmetic, or assumes that it is finite.
core_args = cc.get_supported_arguments(
  '-fno-math-errno', '-fno-trapping-math', '-ffp-contract=fast')

# Kernels are compiled once for each instruction set, and the rest once. A
# folder includes only from those before it.
core_sources = []
kernel_sources = []
foreach folder : ['simd', 'base', 'blocks', 'layout', 'nn', 'split', 'chains', 'api']
  subdir(folder)
endforeach

builds = {'plain': ['-DLANES=1'], 'baseline': ['-DLANES=4']}
if host_machine.cpu_family() == 'x86_64' and get_option('wide_vectors')
  core_args += '-DHAVE_WIDE_VECTORS'
  builds += {
    'avx2': ['-DLANES=8', '-mavx2', '-mfma'],
    'avx512': ['-DLANES=16', '-mfma', '-mavx512f', '-mavx512dq', '-mavx512bw',
      '-mavx512vl', '-mprefer-vector-width=512'],
  }
endif

kernel_libs = []
foreach name, flags : builds
  kernel_libs += static_library('kernels-' + name, kernel_sources,
    c_args: core_args + flags + ['-DBUILD=' + name],
    override_options: name == 'plain' ? ['optimization=1'] : [],
    gnu_symbol_visibility: 'hidden',
    pic: true,
  )
endforeach

core_lib = static_library('upmix-core', core_sources,
  c_args: core_args,
  dependencies: core_deps,
  link_whole: kernel_libs,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)

# For the plugin, which then is one file that works wherever it is put, and
# for the tests, which reach inside.
core_dep = declare_dependency(
  link_with: core_lib,
  link_args: nodelete_args,
  include_directories: core_inc,
  dependencies: core_deps,
)

libupmix = library('upmix',
  link_whole: core_lib,
  link_args: nodelete_args,
  dependencies: core_deps,
  version: meson.project_version(),
  soversion: 0,
  install: true,
)
upmix_dep = declare_dependency(link_with: libupmix, include_directories: core_inc)
meson.override_dependency('upmix', upmix_dep)
install_headers('upmix.h')
import('pkgconfig').generate(libupmix,
  libraries_private: nodelete_args,
  description: 'Stereo to surround upmixing and spatial separation')

subdir('training')
