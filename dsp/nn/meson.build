core_sources += files('network.c')

kernel_sources += files('layers.c')

embed = executable('embed', 'embed.c', native: true, override_options: ['b_sanitize=none'])
