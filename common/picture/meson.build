common_sources += files('colour.cpp', 'matrix.cpp', 'packing.cpp', 'picture.cpp')
