command_tests = executable('command-tests',
  run_command(find_tests, meson.current_source_dir(), check: true).stdout().strip().split('\n'),
  dependencies: [command_dep, gtest_dep, dependency('gtest_main', include_type: 'system')],
  implicit_include_directories: false,
  cpp_pch: '../../support/precompiled.h',
  override_options: quick_build)
test('command', command_tests, protocol: 'gtest', timeout: 900, suite: 'command',
  env: {'LSAN_OPTIONS': 'suppressions=' + meson.current_source_dir() / 'leaks.txt'})
