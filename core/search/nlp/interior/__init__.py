"""An interior-point method for small nonlinear programs, run as machine code."""
