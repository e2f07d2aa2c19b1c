if get_option('fuzz')
  subdir('fuzz')
endif

gtest_dep = dependency('gtest', include_type: 'system', required: get_option('tests'))
if not gtest_dep.found()
  subdir_done()
endif
# Test code compiles in half the time unoptimised, and the work is in the libraries.
quick_build = ['optimization=0']
# Every NAME_test.cpp in or below a folder is one of its tests.
find_tests = [find_program('sh'), '-c', 'find "$0" -name "*_test.cpp" | sort']
subdir('common')
if not get_option('plugin')
  subdir_done()
endif

gst_check_dep = dependency('gstreamer-check-1.0', include_type: 'system')
subdir('gst')
subdir('pipelines')
if not is_disabler(pytest_python)
  subdir('training')
endif
