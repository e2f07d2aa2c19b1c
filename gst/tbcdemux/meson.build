plugin_sources += files(
  'demux.cpp',
  'demux_pads.cpp',
  'element.cpp',
  'outputs.cpp',
  'seek.cpp',
  'typefind.cpp',
  'upstream.cpp',
)
