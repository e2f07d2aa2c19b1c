common_sources += files('block_meter.cpp', 'halo_limit.cpp', 'circuit.cpp', 'composite_meters.cpp', 'composite_peaker.cpp',
  'detail_meter.cpp', 'peak_rows.cpp', 'picture_peaker.cpp', 'tap_pairs.cpp',
  'edge_profile.cpp', 'learnt_peaker.cpp', 'models/loss.cpp', 'unblur_rows.cpp')
