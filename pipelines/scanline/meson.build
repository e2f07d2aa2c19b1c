# Only the command uses FFmpeg. It has the elements built in, so it needs no installed plugin.
av_deps = []
foreach name, version : {'avformat': '59.27', 'avcodec': '59.37', 'avutil': '57.28',
                         'swscale': '6.7', 'swresample': '4.7'}
  av_deps += dependency('lib' + name, version: '>= ' + version, include_type: 'system',
    required: get_option('command'), disabler: true)
endforeach

command = executable('scanline',
  files(
    'account.cpp',
    'av.cpp',
    'capture_pictures.cpp',
    'capture_source.cpp',
    'catalogue.cpp',
    'converter.cpp',
    'demuxer.cpp',
    'file_source.cpp',
    'main.cpp',
    'muxer.cpp',
    'options.cpp',
    'output_file.cpp',
    'outside_sound.cpp',
    'picture_chain.cpp',
    'picture_decoder.cpp',
    'picture_writer.cpp',
    'profile.cpp',
    'report.cpp',
    'shape.cpp',
    'sound_copier.cpp',
    'sound_writer.cpp',
    'source.cpp',
    'stage.cpp',
    'subtitle_writer.cpp',
    'survey.cpp',
    'timeline.cpp',
    'treatment.cpp',
    'values.cpp',
    'write_still.cpp',
    'write_video.cpp',
  ),
  objects: plugin.extract_all_objects(recursive: true),
  cpp_pch: '../../gst/shared/precompiled.h',
  include_directories: root_include,
  dependencies: [common_deps, gst_deps, av_deps],
  override_options: ['optimization=1'],  # The work is in the elements and in FFmpeg.
  install: true)
if not is_disabler(command)
  install_man('scanline.1')
  meson.add_devenv({'PATH': meson.current_build_dir()}, method: 'prepend')
endif
