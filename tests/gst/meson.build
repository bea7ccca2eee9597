element_deps = gst_deps + [check_dep, sound_dep, dependency('gstreamer-controller-1.0')]
fixture_dep = declare_dependency(
  link_whole: static_library('fixture', 'fixture.c', '../support/tsan-glib.c',
    c_args: ['-D_GNU_SOURCE', '-DPLUGIN_FILE="@0@"'.format(plugin.full_path())],
    dependencies: element_deps,
  ),
  include_directories: '.',
  dependencies: element_deps,
)

element_tests = ['audioupmix', 'features', 'input', 'order', 'pipelines', 'presets',
  'stress', 'timing']
foreach name : element_tests
  test(name,
    executable('element-' + name, name + '.c',
      c_args: '-DSOURCE_DIR="@0@"'.format(meson.current_source_dir()),
      dependencies: fixture_dep,
    ),
    depends: plugin,
    env: test_env,
    suite: 'element',
    timeout: 900,
  )
endforeach
