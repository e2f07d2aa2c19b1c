common_sources += files('beam_spot.cpp', 'camera.cpp', 'focus.cpp', 'gratings.cpp', 'receiver.cpp',
  'stripe_comb.cpp', 'stripe_fit.cpp')
