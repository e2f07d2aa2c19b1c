common_sources += files('alignment.cpp', 'cleaner.cpp', 'comparison.cpp', 'finish.cpp',
  'gate_tiles.cpp', 'merge.cpp', 'models/clean.cpp', 'node_search.cpp', 'noise_survey.cpp',
  'sample_rows.cpp', 'shot.cpp', 'tracker.cpp', 'tuning.cpp', 'warp.cpp')
