plugin_sources += files(
  'caps.cpp',
  'element.cpp',
  'film_output.cpp',
)
