common_sources += files('rows.cpp')
orc_programs += 'taps/rows'
