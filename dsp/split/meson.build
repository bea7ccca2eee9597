core_sources += files(
  'method.c',
  'mlp/model.c',
  'neural/ambience/model.c',
  'neural/bands.c',
  'neural/voice/guide.c',
  'neural/voice/model.c',
)

foreach folder : ['mlp', 'neural/ambience', 'neural/voice']
  name = folder.split('/')[-1]
  core_sources += custom_target(
    input: folder / 'weights.bin',
    output: name + '-weights.c',
    command: [embed, 'upmix_' + name + '_weights', '@INPUT@', '@OUTPUT@'],
  )
endforeach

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
  'neural/ambience/ambience.c',
  'neural/ambience/directions.c',
  'neural/ambience/features.c',
  'neural/neural.c',
  'neural/observer.c',
  'neural/pace.c',
  'neural/voice/features.c',
  'neural/voice/voice.c',
  'pca.c',
  'shift.c',
  'shifted_pca.c',
)
