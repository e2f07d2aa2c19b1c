"""The models of common/restore/fields."""
