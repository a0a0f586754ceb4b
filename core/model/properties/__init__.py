"""The optimiser's gas: its properties and its saturation, as smooth expressions."""
