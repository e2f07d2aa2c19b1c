common_sources += files('edge_meter.cpp', 'margins.cpp', 'tear.cpp')
