"""The simulator's gas: enthalpy, entropy, fugacity, and the liquid that it forms."""
