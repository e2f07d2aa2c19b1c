common_sources += files(
  'deinterlacer.cpp',
  'field_store.cpp',
  'field_window.cpp',
  'line_doubler.cpp',
  'missing_lines.cpp',
  'motion_compensator.cpp',
  'motion_models.cpp',
  'motion_sources.cpp',
  'still_grouper.cpp',
  'stillness.cpp',
  'ticker.cpp',
  'weaver.cpp',
)
