# For native.py.
training_module = shared_module('upmix-training',
  'gru.c', 'mlp.c', 'neural.c', 'passages.c', 'replay.c', 'tables.c', 'weigh.c',
  c_args: core_args + builds['baseline'] + ['-DBUILD=baseline'],
  dependencies: core_dep,
  gnu_symbol_visibility: 'hidden',
)
