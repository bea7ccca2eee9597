core_sources += files(
  'method.c',
  'mlp/model.c',
  'neural/model.c',
)

kernel_sources += files(
  'adaptive_pca.c',
  'center.c',
  'als.c',
  'coherence.c',
  'geometric.c',
  'ls.c',
  'mdls.c',
  'mlls.c',
  'mlp/mlp.c',
  'multishift_pca.c',
  'neural/bands.c',
  'neural/features.c',
  'neural/neural.c',
  'pca.c',
  'shift.c',
  'shifted_pca.c',
)
