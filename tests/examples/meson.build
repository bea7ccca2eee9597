# Under a sanitizer, only the converter itself can be run: the tools that load
# the plugin were built without one.
if get_option('b_sanitize') != 'none'
  test('converter-sanitized', python,
    args: [files('test_converter.py'), 'chained', 'summary', 'video', 'names', 'refusal'],
    depends: converter,
    env: test_env + {
      'GST_REGISTRY': meson.current_build_dir() / 'converter-registry.bin',
      'LSAN_OPTIONS': 'detect_leaks=0',
    },
    suite: 'programs',
    protocol: 'tap',
    timeout: 300,
    priority: 1,
  )
endif
