"""Numbers as people write them, their units of measure, and their money."""
