element_tests = executable('element-tests',
  files(
    '../support/harness.cpp',
    'compositeenc_test.cpp',
    'linedouble_test.cpp',
    'main.cpp',
    'tbcdemux_test.cpp',
  ),
  dependencies: [common_dep, gst_deps, gst_check_dep, gtest_dep],
  override_options: quick_build)
test('elements', element_tests, protocol: 'gtest', timeout: 900, suite: 'elements',
  env: test_env, depends: plugin)
