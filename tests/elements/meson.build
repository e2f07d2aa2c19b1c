# Apart from the tests, so that its pixel loops are optimised.
harness_lib = static_library('harness', '../support/harness.cpp',
  include_directories: root_include,
  dependencies: [gst_deps, gst_check_dep])
element_tests = executable('element-tests',
  files(
    'adaptpeak_test.cpp',
    'colourdilute_test.cpp',
    'compositeenc_test.cpp',
    'conventions_test.cpp',
    'film_test.cpp',
    'gratingcam_test.cpp',
    'linedouble_test.cpp',
    'combsep_composite_test.cpp',
    'layouts_test.cpp',
    'main.cpp',
    'motionclean_test.cpp',
    'stillgroup_test.cpp',
    'streaming_test.cpp',
    'switching_test.cpp',
    'tbcdemux_test.cpp',
  ),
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
