# The folders share this file, so that the programs are all built side by side.
common_dep = declare_dependency(
  link_with: static_library('common', 'common/common.c', 'common/headphones.c',
    'common/nearest.c', dependencies: elements_dep),
  include_directories: '.',
  dependencies: elements_dep,
)

libav_deps = []
have_converter = true
# These are the versions of FFmpeg 5.1.
foreach name, version : {
  'libavformat': '59.27',
  'libavcodec': '59.37',
  'libavutil': '57.28',
  'libswresample': '4.7',
}
  libav_deps += dependency(name, version: '>= ' + version, required: get_option('converter'))
  have_converter = have_converter and libav_deps[-1].found()
endforeach
converter = []
if have_converter
  converter = executable('gst-upmix',
    'converter/analysis.c',
    'converter/batch.c',
    'converter/boxes.c',
    'converter/choice.c',
    'converter/ebml.c',
    'converter/files.c',
    'converter/job.c',
    'converter/json.c',
    'converter/libav.c',
    'converter/main.c',
    'converter/notes.c',
    'converter/options.c',
    'converter/plan.c',
    'converter/route.c',
    'converter/speakers.c',
    'converter/keep/copy.c',
    'converter/keep/cover.c',
    'converter/keep/extras.c',
    'converter/keep/order.c',
    'converter/keep/subtitles.c',
    'converter/keep/tags.c',
    'converter/read/avi.c',
    'converter/read/bare.c',
    'converter/read/damage.c',
    'converter/read/demuxer.c',
    'converter/read/extent.c',
    'converter/read/framing.c',
    'converter/read/input.c',
    'converter/read/joins.c',
    'converter/read/matroska.c',
    'converter/read/mp4.c',
    'converter/read/ogg.c',
    'converter/read/reader.c',
    'converter/read/source.c',
    'converter/read/wav.c',
    'converter/sound/decoder.c',
    'converter/sound/filter.c',
    'converter/sound/meter.c',
    'converter/sound/resampler.c',
    'converter/sound/steady.c',
    'converter/sound/summary.c',
    'converter/sound/track.c',
    'converter/write/codec.c',
    'converter/write/encoder.c',
    'converter/write/format.c',
    'converter/write/grafts.c',
    'converter/write/mp4.c',
    'converter/write/muxer.c',
    'converter/write/output.c',
    'converter/write/sink.c',
    'converter/write/target.c',
    # This lets the compiler vectorize the rounding of samples.
    c_args: cc.get_supported_arguments('-fno-trapping-math'),
    dependencies: [common_dep, libav_deps],
    install: true,
  )
  install_man('../docs/gst-upmix.1')
endif

pulse_dep = dependency('libpulse', required: get_option('pulse'))
player = executable('gst-upmix-play',
  'player/ears.c',
  'player/keys.c',
  'player/main.c',
  'player/screen.c',
  pulse_dep.found() ? 'player/speakers.c' : [],
  c_args: pulse_dep.found() ? '-DHAVE_PULSE' : [],
  dependencies: [common_dep, pulse_dep],
  install: true,
)
executable('minimal', 'library/minimal.c', dependencies: upmix_dep)
install_man('../docs/gst-upmix-play.1')
