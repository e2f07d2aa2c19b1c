plugin_sources += files('dot_settings.cpp', 'signal_caps.cpp', 'striped_input.cpp')
