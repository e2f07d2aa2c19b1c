common_sources += files('bars.cpp', 'code_rows.cpp', 'views.cpp')
