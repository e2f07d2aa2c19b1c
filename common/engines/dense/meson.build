common_sources += files('tile_layer.cpp')
