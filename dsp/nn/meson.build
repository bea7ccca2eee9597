core_sources += files('network.c')

kernel_sources += files('layers.c')
