benchmark('speed', find_program('speed.py'),
  args: executable('bench-core', 'core.c', dependencies: [core_dep, sound_dep]),
  depends: plugin, env: {'GST_PLUGIN_PATH': plugin_dir}, timeout: 0, verbose: true)
if have_converter
  benchmark('converter', find_program('converter.py'), args: converter, timeout: 0, verbose: true)
endif
benchmark('endurance', executable('bench-endurance', 'endurance.c', dependencies: fixture_dep),
  depends: plugin, env: test_env, timeout: 0, verbose: true)
