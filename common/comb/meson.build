common_sources += files(
  'carrier.cpp',
  'comb_field.cpp',
  'composite_grouper.cpp',
  'decoder.cpp',
  'line_decoder.cpp',
  'off_grid_receiver.cpp',
  'secam_receiver.cpp',
  'separator.cpp',
)
foreach system : ['ntsc', 'pal']
  foreach model : ['luma_2d', 'luma_past', 'luma_3d', 'chroma']
    common_sources += files('models' / system + '_' + model + '.cpp')
  endforeach
endforeach
