core_tests = executable('core-tests',
  run_command(find_tests, meson.current_source_dir(), check: true).stdout().strip().split('\n'),
  dependencies: [common_dep, gtest_dep, dependency('gtest_main', include_type: 'system')],
  cpp_pch: '../support/precompiled.h',
  override_options: quick_build)
test('core', core_tests, protocol: 'gtest', timeout: 600, suite: 'core')
test('core-orc-backup', core_tests, protocol: 'gtest', timeout: 600, suite: 'core',
  args: ['--gtest_filter=*Orc*'], env: {'ORC_CODE': 'backup'})
