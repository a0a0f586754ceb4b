"""The flow diagram of a plant: order the units, route the streams, pack, draw."""
