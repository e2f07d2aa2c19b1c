common_sources += files('flow.cpp', 'image_rows.cpp', 'innovation.cpp', 'patch_match.cpp', 'pyramid.cpp')
