common_sources += files(
  'carrier.cpp',
  'comb_field.cpp',
  'composite_grouper.cpp',
  'decoder.cpp',
  'separator.cpp',
)
