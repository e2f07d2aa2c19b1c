common_sources += files('field_window.cpp', 'line_doubler.cpp')
