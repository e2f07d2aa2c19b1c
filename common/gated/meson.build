common_sources += files('gated_filter.cpp', 'layout.cpp')
