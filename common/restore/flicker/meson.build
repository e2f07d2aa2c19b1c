common_sources += files('flicker_meter.cpp', 'light_change.cpp', 'relight.cpp')
