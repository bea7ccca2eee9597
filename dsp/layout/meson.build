core_sources += files(
  'routes.c',
  'speakers.c',
)
