"""The superstructure as a drawing that can be dragged and pruned."""
