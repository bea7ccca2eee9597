core_sources += files(
  'speakers.c',
)
