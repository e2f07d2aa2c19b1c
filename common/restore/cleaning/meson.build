common_sources += files('alignment.cpp', 'cleaner.cpp', 'comparison.cpp', 'finish.cpp',
  'gate_tiles.cpp', 'merge.cpp', 'models/clean.cpp', 'noise_survey.cpp', 'sample_rows.cpp',
  'tuning.cpp')
