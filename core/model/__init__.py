"""The optimiser's equations: a Pyomo generalized disjunctive program, with a block per unit."""
