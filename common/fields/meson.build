common_sources += files(
  'deinterlacer.cpp',
  'field_window.cpp',
  'line_doubler.cpp',
  'motion_compensator.cpp',
  'motion_sources.cpp',
  'still_grouper.cpp',
  'stillness.cpp',
  'weaver.cpp',
)
foreach model : ['luma', 'chroma', 'motion']
  common_sources += files('models' / 'deinterlace_' + model + '.cpp')
endforeach
