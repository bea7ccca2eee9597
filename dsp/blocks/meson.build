core_sources += files(
  'aligner.c',
  'correlator.c',
  'decorrelator.c',
  'delay.c',
  'ducker.c',
  'filter.c',
  'limiter.c',
  'loudness.c',
  'reverberator.c',
  'fault.c',
  'filter.c',
  'limiter.c',
  'loudness.c',
  'panorama.c',
  'skew.c',
  'true_peak.c',
)

kernel_sources += files(
  'aligner_kernels.c',
  'true_peak_kernels.c',
)
