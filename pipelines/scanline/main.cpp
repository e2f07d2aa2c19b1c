#include "pipelines/scanline/verbs.h"

int main(int argc, char** argv) { return scanline::command::run({argv + 1, argv + argc}); }
