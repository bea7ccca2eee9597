element_deps = gst_deps + [check_dep, sound_dep, dependency('gstreamer-controller-1.0')]
element_tests = ['audiointelligibility', 'audioupmix', 'features', 'input', 'order', 'pipelines',
  'presets', 'stress', 'timing']
if have_binaural
  ideal_head = custom_target(
    input: '../support/ideal-head.cdl',
    output: 'ideal-head.sofa',
    command: [ncgen, '-k', 'nc4', '-o', '@OUTPUT@', '@INPUT@'],
  )
  element_deps += declare_dependency(
    sources: ideal_head,
    compile_args: '-DIDEAL_HEAD="@0@"'.format(ideal_head.full_path()),
  )
  element_tests += 'audiobinaural'
endif

fixture_dep = declare_dependency(
  link_whole: static_library('fixture', 'fixture.c',
    '../support/lsan-glib.c', '../support/tsan-glib.c',
    c_args: ['-D_GNU_SOURCE', '-DPLUGIN_FILE="@0@"'.format(plugin.full_path())],
    dependencies: element_deps,
  ),
  include_directories: '.',
  dependencies: element_deps,
)

foreach name : element_tests
  test(name,
    executable('element-' + name, name + '.c',
      c_args: '-DSOURCE_DIR="@0@"'.format(meson.current_source_dir()),
      dependencies: [fixture_dep, dependency('dl'), mysofa_dep.partial_dependency(compile_args: true)],
      # For the functions with which a test replaces those of a library.
      export_dynamic: true,
    ),
    depends: plugin,
    env: test_env,
    suite: 'element',
    timeout: 900,
  )
endforeach
