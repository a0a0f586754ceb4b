"""The immutable case: its parameters and units, and reading, editing and writing it."""
