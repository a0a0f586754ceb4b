"""Exporting a result from the window."""
