common_sources += files('noise.cpp', 'numbers.cpp', 'workers.cpp')
