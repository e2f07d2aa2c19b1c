# Apart from the tests, so that its pixel loops are optimised.
harness_lib = static_library('harness', '../support/harness.cpp', '../support/faults.cpp',
  include_directories: root_include,
  dependencies: [gst_deps, gst_check_dep])
element_tests = executable('element-tests',
  'main.cpp', run_command(find_tests, meson.current_source_dir(), check: true).stdout().strip().split('\n'),
  dependencies: [common_dep, gst_deps, gst_check_dep, gtest_dep,
                 dependency('gstreamer-controller-1.0', include_type: 'system')],
  link_with: harness_lib,
  cpp_args: '-DSCANLINE_PLUGIN="@0@"'.format(plugin.full_path()),
  cpp_pch: '../support/precompiled.h',
  override_options: quick_build)
test('elements', element_tests, protocol: 'gtest', timeout: 900, suite: 'elements',
  env: {
    'GST_PRESET_PATH': preset_dir,
    'GST_REGISTRY': meson.current_build_dir() / 'registry.bin',
    # With every plugin's names GLib outgrows its table of quarks, and leaks the old one.
    'GST_PLUGIN_LOADING_WHITELIST': 'gstreamer:gst-plugins-base:scanline',
  },
  depends: plugin)
