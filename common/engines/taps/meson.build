common_sources += files('carrier_rows.cpp', 'colour.cpp', 'design.cpp', 'resampler.cpp', 'rows.cpp',
  'store_rows.cpp')
orc_programs += 'engines/taps/rows'
