"""The models of common/signal/comb."""
