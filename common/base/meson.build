common_sources += files('numbers.cpp', 'workers.cpp')
