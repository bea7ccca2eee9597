# The folders share this file, so that the programs are all built side by side.
common_dep = declare_dependency(
  link_with: static_library('common', 'common/common.c', dependencies: elements_dep),
  include_directories: '.',
  dependencies: elements_dep,
)

converter = executable('gst-upmix',
  'converter/format.c',
  'converter/main.c',
  'converter/pipeline.c',
  'converter/subtitles.c',
  'converter/summary.c',
  'converter/target.c',
  dependencies: common_dep,
  install: true,
)
pulse_dep = dependency('libpulse', required: get_option('pulse'))
player = executable('gst-upmix-play',
  'player/main.c',
  pulse_dep.found() ? 'player/speakers.c' : [],
  c_args: pulse_dep.found() ? '-DHAVE_PULSE' : [],
  dependencies: [common_dep, pulse_dep],
  install: true,
)
executable('minimal', 'library/minimal.c', dependencies: upmix_dep)
install_man('../docs/gst-upmix.1', '../docs/gst-upmix-play.1')
