common_sources += files('dilution.cpp', 'dot_line.cpp', 'dot_receiver.cpp', 'transmitter.cpp')
