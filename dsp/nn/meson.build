core_sources += files('network.c')

kernel_sources += files('conv.c', 'dense.c', 'layers.c')

embed = executable('embed', 'embed.c', native: true, override_options: ['b_sanitize=none'])
