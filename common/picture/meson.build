common_sources += files('matrix.cpp', 'packing.cpp', 'picture.cpp')
