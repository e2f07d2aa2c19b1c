plugin_sources = files(
  'compositeenc.cpp',
  'linedouble.cpp',
  'plugin.cpp',
)
subdir('shared')

plugin = shared_library('gstscanline', plugin_sources,
  dependencies: [common_dep, gst_deps],
  gnu_symbol_visibility: 'inlineshidden',
  install: true,
  install_dir: get_option('libdir') / 'gstreamer-1.0')
plugin_dir = meson.current_build_dir()
