bench_core = executable('bench-core', 'core.c', dependencies: [core_dep, sound_dep])
if have_ladspa and have_binaural and have_converter
  benchmark('speed', find_program('speed.py'), args: [bench_core, converter],
    depends: [plugin, ladspa_plugin],
    env: {'GST_PLUGIN_PATH': plugin_dir, 'LADSPA_PATH': test_env['LADSPA_PATH']},
    timeout: 0, verbose: true)
endif
if have_converter
  benchmark('converter', find_program('converter.py'), args: converter, timeout: 0, verbose: true)
endif
benchmark('endurance', executable('bench-endurance', 'endurance.c', dependencies: fixture_dep),
  depends: plugin, env: test_env, timeout: 0, verbose: true)
