# Under a sanitizer, only the converter itself can be run: the tools that load
# the plugin were built without one.
if have_converter and get_option('b_sanitize') != 'none'
  foreach name, words : {
    'analysis': ['film', 'wrong'],
    'converter': ['chained', 'summary', 'names', 'refusal', 'many'],
    'damage': ['random', 'lost_chunks', 'whole_frame'],
    'films': ['gap', 'joined'],
    'keeping': ['mp4', 'original'],
    'matroska': ['random'],
  }
    test(name + '-sanitized', python,
      args: [files('test_' + name + '.py'), words],
      depends: converter,
      env: test_env + {
        'GST_REGISTRY': meson.current_build_dir() / name + '-registry.bin',
      },
      suite: 'programs',
      protocol: 'tap',
      timeout: 900,
      priority: 1,
    )
  endforeach
endif
