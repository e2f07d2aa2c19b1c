common_sources += files('gated_filter.cpp', 'layout.cpp')
foreach model : ['deinterlace_luma', 'deinterlace_chroma', 'deinterlace_motion',
                 'ntsc_luma_2d', 'ntsc_luma_past', 'ntsc_luma_3d', 'ntsc_chroma',
                 'pal_luma_2d', 'pal_luma_past', 'pal_luma_3d', 'pal_chroma']
  common_sources += files('models' / model + '.cpp')
endforeach
