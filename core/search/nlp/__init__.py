"""From the disjuncts that a layout selects to a solved NLP."""
