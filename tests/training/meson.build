models_bridge = shared_module('models-bridge', 'bridge.cpp', dependencies: common_dep,
  override_options: quick_build)
test('models', pytest_python, args: [pytest_args, meson.current_source_dir()], env: pipeline_env,
  depends: [models_bridge, training_bridges], timeout: 900, suite: 'training')
