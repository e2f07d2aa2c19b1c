# Only the command uses FFmpeg. It has the elements built in, so it needs no installed plugin.
av_deps = []
foreach name, version : {'avformat': '59.27', 'avcodec': '59.37', 'avutil': '57.28',
                         'swscale': '6.7', 'swresample': '4.7'}
  av_deps += dependency('lib' + name, version: '>= ' + version, include_type: 'system',
    required: get_option('command'), disabler: true)
endforeach

# For DVDs and their languages, colour matrices, and the labels of a preview.
foreach name : ['dvdread', 'gstreamer-tag-1.0', 'zimg', 'pangocairo']
  av_deps += dependency(name, include_type: 'system', required: get_option('command'), disabler: true)
endforeach

command_sources = []
foreach folder, names : {
  '.': ['account', 'box', 'help', 'job', 'option_table', 'options', 'report', 'result_shape', 'sheet',
    'study', 'tracks', 'transfer', 'values', 'verbs', 'write_preview', 'write_still', 'write_video'],
  'av': ['av', 'buffers', 'formats', 'samples'],
  'media': ['contents', 'failures', 'files_read', 'notices', 'shape', 'words'],
  'input': ['aperture', 'camcorder', 'capture_pictures', 'capture_source', 'catalogue', 'demuxer',
    'disc', 'file_source', 'open', 'packet_reader', 'field_weaver', 'picture_decoder', 'playlist',
    'sequence_source', 'succession', 'timeline', 'title_stream', 'track_list'],
  'sound': ['audition', 'clock', 'coder', 'copier', 'encoder', 'outside', 'pace', 'silence', 'writer'],
  'pictures': ['canvas', 'colour', 'converter', 'frame_thread', 'gauges', 'picture_chain',
    'picture_writer', 'rotation', 'side_by_side', 'signal', 'timecode'],
  'survey': ['survey', 'trim'],
  'output': ['ledger', 'muxer', 'output_file', 'plain_text', 'png', 'profile', 'subtitle_writer'],
}
  foreach name : names
    command_sources += files(folder / name + '.cpp')
  endforeach
endforeach

command_deps = [common_deps, gst_deps, av_deps]
command_lib = static_library('scanline-command', command_sources,
  objects: plugin.extract_all_objects(recursive: true),
  cpp_pch: '../../gst/shared/precompiled.h',
  include_directories: root_include,
  implicit_include_directories: false,
  dependencies: command_deps,
  override_options: ['optimization=1'])  # The work is in the elements and in FFmpeg.
command_dep = declare_dependency(link_with: command_lib, include_directories: root_include,
  dependencies: command_deps)
command = executable('scanline', 'main.cpp', dependencies: command_dep, install: true)

if not is_disabler(command)
  if meson.can_run_host_binaries()
    custom_target('man-page', output: 'scanline.1', command: [command, '--man-page'], capture: true,
      install: true, install_dir: get_option('mandir') / 'man1')
  endif
  meson.add_devenv({'PATH': meson.current_build_dir()}, method: 'prepend')
endif
