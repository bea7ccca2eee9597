core_sources += files(
  'aligner.c',
  'correlator.c',
  'decorrelator.c',
  'delay.c',
  'ducker.c',
  'fault.c',
  'filter.c',
  'limiter.c',
  'loudness.c',
  'panorama.c',
  'reverberator.c',
  'skew.c',
  'true_peak.c',
)

kernel_sources += files(
  'aligner_kernels.c',
  'true_peak_kernels.c',
)
