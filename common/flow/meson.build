common_sources += files('flow.cpp', 'patch_match.cpp')
