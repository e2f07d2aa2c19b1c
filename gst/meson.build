plugin_sources = files(
  'adaptpeak.cpp',
  'colourdilute.cpp',
  'colourintensify.cpp',
  'combsep.cpp',
  'compositeenc.cpp',
  'gratingcam.cpp',
  'linedouble.cpp',
  'plugin.cpp',
  'stillgroup.cpp',
  'tbcdemux/demux.cpp',
  'tbcdemux/demux_pads.cpp',
  'tbcdemux/element.cpp',
  'tbcdemux/outputs.cpp',
  'tbcdemux/typefind.cpp',
  'tbcdemux/upstream.cpp',
  'tbcsink.cpp',
)
subdir('shared')
subdir('signals')

plugin = shared_library('gstscanline', plugin_sources,
  dependencies: [common_dep, gst_deps],
  gnu_symbol_visibility: 'inlineshidden',
  install: true,
  install_dir: get_option('libdir') / 'gstreamer-1.0')
plugin_dir = meson.current_build_dir()
