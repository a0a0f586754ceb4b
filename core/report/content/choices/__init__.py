"""What else could be built: the offer, the runners-up and the what-ifs."""
