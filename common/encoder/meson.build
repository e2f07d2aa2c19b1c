common_sources += files('encoder.cpp', 'picture_sampler.cpp', 'raster.cpp')
