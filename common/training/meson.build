shared_module('errors', 'errors.cpp', cpp_args: '-ffp-contract=off', build_by_default: false)
shared_module('sources', 'sources.cpp', dependencies: common_dep, build_by_default: false)
