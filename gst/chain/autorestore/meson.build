plugin_sources += files('children.cpp', 'delay.cpp', 'element.cpp', 'live_survey.cpp')
