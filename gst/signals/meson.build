plugin_sources += files(
  'decoded_caps.cpp','dot_settings.cpp', 'signal_caps.cpp', 'striped_input.cpp')
