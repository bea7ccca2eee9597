core_sources += files(
  'config.c',
  'instance.c',
  'plan.c',
  'precision.c',
  'process.c',
  'renderers.c',
  'reports.c',
)

kernel_sources += files(
  'samples_kernels.c',
)
