"""The products' specifications and the dew-point margins, as constraints."""
