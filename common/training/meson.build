shared_module('errors', 'errors.cpp', cpp_args: '-ffp-contract=off', build_by_default: false)
shared_module('sources', 'fields/sources.cpp', dependencies: common_dep, build_by_default: false)
training_bridges = shared_module('clean-bridge', 'cleaning/bridge.cpp', dependencies: common_dep,
  build_by_default: false)
if fs.exists('detail/bridge.cpp')
  shared_module('detail-bridge', 'detail/bridge.cpp', dependencies: common_dep,
    build_by_default: false)
endif
if fs.exists('spots/bridge.cpp')
  shared_module('spots-bridge', 'spots/bridge.cpp', dependencies: common_dep,
    build_by_default: false)
endif
