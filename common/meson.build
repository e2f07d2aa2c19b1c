orc_dep = dependency('orc-0.4', version: '>= 0.4.33', include_type: 'system')
common_deps = [
  orc_dep,
  dependency('libhwy', version: '>= 1.0.3', include_type: 'system'),
  dependency('threads'),
]

# Each subject adds to these. An ORC program is named by its path without '.orc'.
common_sources = []
orc_programs = []
foreach subject : [
  'base', 'picture', 'engines/taps', 'engines/dense', 'motion', 'composite', 'scan', 'measure',
  'restore/lines', 'restore/edges', 'restore/spots', 'restore/fields', 'restore/flicker',
  'restore/cleaning', 'restore/colour', 'restore/peaking', 'restore/scaling',
  'signal/capture', 'signal/encoder', 'signal/comb', 'signal/stripes', 'signal/dots',
]
  subdir(subject)
endforeach

orcc = find_program('orcc', native: true, required: get_option('orcc'))
orc_sources = []
orc_headers = []
orc_updates = []
foreach program : orc_programs
  name = fs.name(program) + '_orc'
  foreach suffix, kind : {'c': '--implementation', 'h': '--header'}
    output = name + '.' + suffix
    dist = 'orc-dist' / output
    if orcc.found()
      made = custom_target(output, input: program + '.orc', output: output,
        command: [orcc, '--include', 'stdint.h', kind, '-o', '@OUTPUT@', '@INPUT@'])
      orc_updates += made
    else
      made = fs.copyfile(dist, output)
    endif
    if suffix == 'h'
      orc_headers += made
    else
      orc_sources += made
    endif
  endforeach
endforeach
if orcc.found()
  run_target('update-orc-dist', command: ['cp', orc_updates, meson.current_source_dir() / 'orc-dist'])
endif

common_lib = static_library('scanline-core', common_sources, orc_sources, orc_headers,
  cpp_pch: 'base/precompiled.h',
  c_args: ['-w'],  # The only C is what orcc writes.
  include_directories: root_include,
  dependencies: common_deps,
  gnu_symbol_visibility: 'inlineshidden',
  pic: true)
common_dep = declare_dependency(link_with: common_lib, sources: orc_headers,
  include_directories: root_include, dependencies: common_deps)

subdir('training')
