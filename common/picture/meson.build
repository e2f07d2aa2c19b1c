common_sources += files('packing.cpp', 'picture.cpp')
