"""The independent simulator. It rates a design, and shares no equations with the optimiser."""
