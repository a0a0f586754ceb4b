"""The one way in which a simulation fails."""


class SimulationError(Exception):
    """The design has no steady state that can be found. The message says why, in plain words."""
