common_sources += files('colour_meter.cpp', 'edge_lines.cpp', 'focus_rows.cpp', 'focuser.cpp', 'patches.cpp')
