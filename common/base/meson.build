common_sources += files('cpu.cpp', 'noise.cpp', 'numbers.cpp', 'workers.cpp')
