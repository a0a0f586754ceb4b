"""The graph of units and streams on offer, its templates, and the rules for editing it."""
