"""The stack that `blocksale serve` starts for itself: Valkey and its data folder."""
