"""The detectors of spotclean."""
