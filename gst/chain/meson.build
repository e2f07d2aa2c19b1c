plugin_sources += files('elements.cpp', 'plan.cpp', 'repairs.cpp', 'scan_meter.cpp', 'survey.cpp', 'table.cpp', 'words.cpp')
foreach name : ['repeats', 'jitter', 'edges', 'crop', 'spots', 'fields', 'flicker', 'noise', 'colour',
                'detail', 'size']
  if fs.exists('stages' / name + '.cpp')
    plugin_sources += files('stages' / name + '.cpp')
  endif
endforeach
foreach name : ['scan_account.cpp', 'scan_words.cpp']
  if fs.exists(name)
    plugin_sources += files(name)
  endif
endforeach
# Until every row is there, the table looks for them.
row_count = plugin_sources.length()
configure_file(output: 'rows_present.h', configuration: {'SCANLINE_SOURCES': row_count})
