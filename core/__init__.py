"""Membrane cascade design, free of any window."""
