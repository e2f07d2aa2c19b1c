common_sources += files(
  'flow/flow.cpp',
  'flow/image_rows.cpp',
  'flow/patch_match.cpp',
  'flow/pyramid.cpp',
  'flow/residual.cpp',
  'node_search.cpp',
  'reference.cpp',
  'search.cpp',
  'tracker.cpp',
  'warp.cpp',
  'work_rows.cpp',
)
