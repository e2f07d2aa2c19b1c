common_sources += files('burst.cpp', 'format.cpp', 'raster.cpp', 'secam.cpp')
