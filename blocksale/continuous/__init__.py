"""The problem in real numbers, whose optimum guides the provers."""
