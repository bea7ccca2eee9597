# For native.py. It is built for the baseline instruction set alone, so that a
# seeded training gets the same features on every processor of one kind.
training_module = shared_module('upmix-training', 'native.c',
  c_args: core_args + builds['baseline'] + ['-DBUILD=baseline'],
  dependencies: core_dep,
  gnu_symbol_visibility: 'hidden',
)
