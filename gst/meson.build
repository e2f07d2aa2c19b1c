# Each has a file or a folder of its name, which defines register_NAME().
elements = [
  'adaptpeak', 'autorestore', 'colourdilute', 'colourfocus', 'colourintensify', 'combsep',
  'compositeenc', 'deflicker', 'edgetrim', 'fieldsort', 'gratingcam', 'linedouble', 'linetbc',
  'motionclean', 'spotclean', 'stillgroup', 'tbcdemux', 'tbcsink', 'upscale',
]
plugin_sources = files('plugin.cpp')
element_list = []
foreach name : elements
  if fs.is_dir(name)
    subdir(name)
  elif fs.is_dir('chain' / name)
    subdir('chain' / name)
  else
    plugin_sources += files(name + '.cpp')
  endif
  element_list += 'EACH(@0@)'.format(name)
endforeach
configure_file(output: 'element_list.h',
  configuration: {'SCANLINE_ELEMENTS(EACH)': ' '.join(element_list)})
subdir('shared')
subdir('signals')
subdir('chain')

# GStreamer searches its own folder and ~/.local/share, but nothing under /usr/local.
prefix = get_option('prefix')
static_plugin = get_option('default_library') == 'static'
preset_install_dir = get_option('datadir') / 'gstreamer-1.0' / 'presets'
if get_option('plugin-dir') != ''
  plugin_install_dir = get_option('plugin-dir')
elif prefix == '/usr/local' and not static_plugin
  plugin_install_dir = gstreamer.get_variable('pluginsdir')
  preset_install_dir = gstreamer.get_variable('prefix') / 'share' / 'gstreamer-1.0' / 'presets'
elif prefix.endswith('/.local') and not static_plugin
  plugin_install_dir = 'share' / 'gstreamer-1.0' / 'plugins'
else
  plugin_install_dir = get_option('libdir') / 'gstreamer-1.0'
endif

# The standard library's templates would otherwise be exported too.
only_entry_points = cpp.get_supported_link_arguments(
  '-Wl,--version-script=' + meson.current_source_dir() / 'plugin.map')

plugin = library('gstscanline', plugin_sources, orc_headers,
  objects: common_lib.extract_all_objects(recursive: false),
  cpp_pch: 'shared/precompiled.h',
  include_directories: root_include,
  dependencies: [common_deps, gst_deps],
  gnu_symbol_visibility: 'inlineshidden',
  link_args: only_entry_points,
  install: true,
  install_dir: plugin_install_dir)
plugin_dir = meson.current_build_dir()
preset_dir = meson.current_source_dir() / 'presets'
install_subdir('presets', install_dir: preset_install_dir, strip_directory: true)

# For a program that links the plugin in, and calls GST_PLUGIN_STATIC_REGISTER(scanline).
meson.override_dependency('gstscanline', declare_dependency(link_with: plugin, dependencies: gstreamer))
if static_plugin
  import('pkgconfig').generate(plugin, description: 'The scanline GStreamer plugin, to link in',
    libraries: ['-lstdc++', '-lm'])
endif

devenv = environment()
devenv.prepend('GST_PLUGIN_PATH', plugin_dir)
devenv.prepend('GST_PRESET_PATH', preset_dir)
meson.add_devenv(devenv)
