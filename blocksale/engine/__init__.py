"""What methods and bounds run on: grids, sweeps, row storage and the state of a solve."""
