common_sources += files(
  'carrier.cpp',
  'comb_field.cpp',
  'comb_models.cpp',
  'composite_grouper.cpp',
  'decoder.cpp',
  'line_decoder.cpp',
  'off_grid_receiver.cpp',
  'secam_receiver.cpp',
  'separator.cpp',
  'signal_rows.cpp',
)
