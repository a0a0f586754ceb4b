"""What comes with memsynth as data: membrane materials, grid codes and price curves."""
