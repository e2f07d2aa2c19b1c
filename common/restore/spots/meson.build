common_sources += files('blobs.cpp', 'comparison.cpp', 'features.cpp', 'filler.cpp', 'finder.cpp',
  'models/film.cpp', 'models/tape.cpp', 'scene_things.cpp', 'spot_rows.cpp')
