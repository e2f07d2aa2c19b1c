common_sources += files('alignment.cpp', 'cleaner.cpp', 'comparison.cpp', 'distinct_frames.cpp', 'finish.cpp',
  'gate_tiles.cpp', 'merge.cpp', 'models/clean.cpp', 'noise_survey.cpp', 'sample_rows.cpp',
  'tuning.cpp')
