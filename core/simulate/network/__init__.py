"""The streams between the units, and their steady state."""
