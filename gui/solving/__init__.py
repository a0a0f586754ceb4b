"""Running the search beside the window, and what comes of it."""
