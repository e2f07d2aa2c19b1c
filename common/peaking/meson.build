common_sources += files('circuit.cpp', 'composite_meters.cpp', 'composite_peaker.cpp',
  'detail_meter.cpp', 'peak_rows.cpp', 'picture_peaker.cpp', 'tap_pairs.cpp')
