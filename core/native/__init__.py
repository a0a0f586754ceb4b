"""Runs inner loops, written in a small part of Python, as machine code."""
