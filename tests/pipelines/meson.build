subdir('scanline')

# The first Python that has pytest: the one on PATH may be a private build without it.
pytest_python = disabler()
foreach name : ['/usr/bin/python3', 'python3']
  candidate = find_program(name, required: false)
  if is_disabler(pytest_python) and candidate.found()
    if run_command(candidate, '-c', 'import numpy, pytest', check: false).returncode() == 0
      pytest_python = candidate
    endif
  endif
endforeach
if is_disabler(pytest_python)
  assert(not get_option('tests').enabled(), 'The pipeline tests need Python with numpy and pytest')
  subdir_done()
endif

pipeline_env = environment({
  'GST_PLUGIN_PATH': plugin_dir,
  'GST_PRESET_PATH': preset_dir,
  'GST_REGISTRY': meson.current_build_dir() / 'registry.bin',
  'SCANLINE_BUILT': meson.project_build_root(),
})
# The GStreamer tools are not built with AddressSanitizer, so conftest.py preloads it for them.
if get_option('b_sanitize').contains('address')
  runtime = run_command(cpp.cmd_array(), '-print-file-name=libasan.so', check: true)
  pipeline_env.set('SCANLINE_PRELOAD', runtime.stdout().strip())
endif

pytest_args = ['-B', '-m', 'pytest', '-q', '-p', 'no:cacheprovider']
foreach file : run_command('sh', '-c', 'cd "$0" && ls test_*.py', meson.current_source_dir(),
                           check: true).stdout().split()
  name = file.substring(5, -3)
  test('pipelines-' + name, pytest_python,
    args: [pytest_args, files('test_' + name + '.py')],
    env: pipeline_env, depends: [plugin, player, command, training_bridges],
    timeout: 900, suite: 'pipelines',
    is_parallel: name != 'players')  # On a busy machine playbin3 1.22.0 often fails to preroll.
endforeach
