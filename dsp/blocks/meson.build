core_sources += files(
  'decorrelator.c',
  'delay.c',
  'ducker.c',
  'filter.c',
  'limiter.c',
  'loudness.c',
  'reverberator.c',
  'true_peak.c',
)

kernel_sources += files(
  'true_peak_kernels.c',
)
