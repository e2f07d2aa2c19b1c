common_sources += files(
  'capture.cpp',
  'capture_writer.cpp',
  'companions.cpp',
  'cvbs_sidecar.cpp',
  'database.cpp',
  'description.cpp',
  'dropouts.cpp',
  'field_data.cpp',
  'file.cpp',
  'frame_index.cpp',
  'json_reader.cpp',
  'json_writer.cpp',
  'layout.cpp',
  'probe.cpp',
  'sidecar.cpp',
  'sound.cpp',
  'sqlite_reader.cpp',
  'sqlite_writer.cpp',
)
common_deps += [
  dependency('sqlite3', version: '>= 3.31', include_type: 'system'),
  dependency('RapidJSON', include_type: 'system'),
]
