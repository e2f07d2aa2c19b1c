player = executable('scanline-player', 'player.cpp', dependencies: gst_deps,
  implicit_include_directories: false)  # Or the script named compare would hide <compare>.
subdir('scanline')
