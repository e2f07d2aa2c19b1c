common_sources += files('doubler.cpp', 'resizer.cpp', 'scaler.cpp', 'words.cpp')
common_deps += dependency('zimg', version: '>= 3.0', include_type: 'system')
