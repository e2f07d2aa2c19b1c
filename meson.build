project('gst-scanline', 'cpp', 'c',
  version: '0.1.0',
  license: 'LGPL-2.1-or-later',
  meson_version: '>= 1.0',
  default_options: ['cpp_std=c++20', 'buildtype=release', 'warning_level=2'])

cpp = meson.get_compiler('cpp')
add_project_arguments(
  cpp.get_supported_arguments(
    '-Wno-missing-field-initializers',  # Designated initialisers leave the defaults unnamed.
    '-Wno-deprecated-enum-enum-conversion',  # In GStreamer's event macros.
    '-Wno-psabi',
    '-ffp-contract=off',  # A fused product would round differently from one processor to the next.
    '-fno-math-errno'),
  '-DSCANLINE_VERSION="@0@"'.format(meson.project_version()),
  language: 'cpp')

if get_option('fuzz')
  # RapidJSON 1.1 adds to a null pointer before its first allocation.
  add_project_arguments('-fsanitize=fuzzer-no-link', '-fno-sanitize=pointer-overflow',
    language: 'cpp')
endif

fs = import('fs')
root_include = include_directories('.')
subdir('common')

if get_option('plugin')
  gstreamer = dependency('gstreamer-1.0', version: '>= 1.22')
  gst_deps = [gstreamer.as_system()]
  foreach name : ['base', 'video', 'audio']
    gst_deps += dependency('gstreamer-@0@-1.0'.format(name), include_type: 'system')
  endforeach
  subdir('gst')
  subdir('pipelines')
endif
subdir('tests')
