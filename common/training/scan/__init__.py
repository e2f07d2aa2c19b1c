"""The gates of common/scan."""
