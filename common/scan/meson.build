common_sources += files(
  'cadence.cpp',
  'detector.cpp',
  'film_pacer.cpp',
  'gates.cpp',
  'models/gates.cpp',
  'sketch.cpp',
  'teeth.cpp',
)
