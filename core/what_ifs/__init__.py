"""Price tags and the ladder of plants: what a result's design is worth against its alternatives."""
