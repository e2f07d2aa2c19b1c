common_sources += files('burst.cpp', 'format.cpp')
