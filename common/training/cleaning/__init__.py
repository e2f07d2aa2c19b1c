"""The model of common/restore/cleaning."""
