core_tests = executable('core-tests',
  files(
    'capture_sidecar_test.cpp',
    'capture_signal_test.cpp',
    'carrier_test.cpp',
    'cleaning_test.cpp',
    'cpu_test.cpp',
    'field_store_test.cpp',
    'flow_test.cpp',
    'gated_test.cpp',
    'peaking_test.cpp',
    'resampler_noise_test.cpp',
    'rows_test.cpp',
    'scan_test.cpp',
    'signal_rows_test.cpp',
    'simd_test.cpp',
    'workers_test.cpp',
  ),
  dependencies: [common_dep, gtest_dep, dependency('gtest_main', include_type: 'system')],
  cpp_pch: '../support/precompiled.h',
  override_options: quick_build)
test('core', core_tests, protocol: 'gtest', timeout: 600, suite: 'core')
test('core-orc-backup', core_tests, protocol: 'gtest', timeout: 600, suite: 'core',
  args: ['--gtest_filter=*Orc*'], env: {'ORC_CODE': 'backup'})
