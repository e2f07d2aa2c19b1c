common_sources += files('flow.cpp', 'innovation.cpp', 'patch_match.cpp', 'pyramid.cpp')
