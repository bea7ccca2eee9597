ladspa_tests = ['ports', 'stream']
# It replaces malloc(), as the sanitizers do, and an emulator has no filter for system calls.
if (get_option('b_sanitize') == 'none' and not meson.is_cross_build()
    and cc.has_function('__libc_memalign') and cc.has_header('linux/seccomp.h'))
  ladspa_tests += 'realtime'
endif

foreach name : ladspa_tests
  test('ladspa-' + name,
    executable('ladspa-' + name, name + '.c', 'host.c',
      dependencies: harness_dep,
      export_dynamic: name == 'realtime',
    ),
    depends: ladspa_plugin,
    env: {'UPMIX_LADSPA': ladspa_plugin.full_path()},
    suite: 'ladspa',
    protocol: 'tap',
    timeout: 900,
  )
endforeach
