shared_module('errors', 'errors.cpp', cpp_args: '-ffp-contract=off', build_by_default: false)
shared_module('sources', 'fields/sources.cpp', dependencies: common_dep, build_by_default: false)
training_bridges = []
foreach name, folder : {'clean': 'cleaning', 'detail': 'detail', 'spots': 'spots'}
  training_bridges += shared_module(name + '-bridge', folder / 'bridge.cpp',
    dependencies: common_dep, build_by_default: false)
endforeach
