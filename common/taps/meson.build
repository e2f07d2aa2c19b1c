common_sources += files('resampler.cpp', 'rows.cpp')
orc_programs += 'taps/rows'
