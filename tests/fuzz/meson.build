# CC=clang CXX=clang++ meson setup build-fuzz -Dfuzz=true -Db_sanitize=address,undefined -Db_lundef=false
# tests/fuzz/make_seeds.py seeds && build-fuzz/tests/fuzz/fuzz-json -max_total_time=600 seeds/json
foreach target : ['json', 'sqlite', 'typefind', 'system']
  executable('fuzz-' + target, target + '_fuzz.cpp',
    dependencies: common_dep,
    link_args: '-fsanitize=fuzzer')
endforeach
