plugin_sources += files('elements.cpp', 'plan.cpp', 'repairs.cpp', 'scan_meter.cpp',
  'scan_words.cpp', 'survey.cpp', 'table.cpp', 'words.cpp')
foreach name : ['repeats', 'jitter', 'edges', 'crop', 'spots', 'fields', 'flicker', 'noise', 'colour',
                'detail', 'size']
  plugin_sources += files('stages' / name + '.cpp')
endforeach
