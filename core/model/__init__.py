"""The optimiser's equations: a Pyomo generalized disjunctive program, with a block per unit.

We import pyomo.core, never pyomo.environ, which is slow and fails once PySide6 is loaded.
"""
