"""Designs, what the simulator finds of them, and the result file: plain immutable values."""
