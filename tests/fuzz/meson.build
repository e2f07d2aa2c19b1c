# docs/architecture.md says how to run these.
foreach target : ['json', 'sqlite', 'typefind', 'system']
  executable('fuzz-' + target, target + '_fuzz.cpp',
    dependencies: common_dep,
    link_args: '-fsanitize=fuzzer')
endforeach
