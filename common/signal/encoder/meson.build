common_sources += files('encoder.cpp', 'picture_sampler.cpp', 'secam_modulator.cpp')
