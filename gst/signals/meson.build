plugin_sources += files(
  'decoded_caps.cpp',
  'dot_settings.cpp',
  'followed.cpp',
  'format_choice.cpp',
  'signal_caps.cpp',
  'striped_input.cpp',
)
