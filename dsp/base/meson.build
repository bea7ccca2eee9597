core_sources += files(
  'arena.c',
  'fft.c',
  'glide.c',
  'seam.c',
  'stft.c',
)

kernel_sources += files(
  'fused_kernels.c',
  'signal_kernels.c',
  'stft_kernels.c',
)
