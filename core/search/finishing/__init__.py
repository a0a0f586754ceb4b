"""From a promising trial to a plant that the simulator has passed."""
