core_sources += files(
  'aligner.c',
  'convolver.c',
  'correlator.c',
  'decorrelator.c',
  'delay.c',
  'ducker.c',
  'fault.c',
  'filter.c',
  'limiter.c',
  'loudness.c',
  'panorama.c',
  'resampler.c',
  'reverberator.c',
  'skew.c',
  'true_peak.c',
  'yin.c',
)

kernel_sources += files(
  'aligner_kernels.c',
  'convolver_kernels.c',
  'true_peak_kernels.c',
  'yin_kernels.c',
)
