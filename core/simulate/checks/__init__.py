"""The limits that a simulated plant must keep, and the warnings about it."""
