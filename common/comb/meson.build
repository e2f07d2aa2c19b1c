common_sources += files(
  'carrier.cpp',
  'comb_field.cpp',
  'composite_grouper.cpp',
  'decoder.cpp',
  'separator.cpp',
)
foreach system : ['ntsc', 'pal']
  foreach model : ['luma_2d', 'luma_past', 'luma_3d', 'chroma']
    common_sources += files('models' / system + '_' + model + '.cpp')
  endforeach
endforeach
