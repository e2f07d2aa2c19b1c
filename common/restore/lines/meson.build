common_sources += files('bar_witness.cpp', 'line_match.cpp', 'line_meter.cpp', 'line_rows.cpp',
  'line_shifter.cpp', 'picture_witness.cpp', 'smoother.cpp', 'wobble.cpp')
