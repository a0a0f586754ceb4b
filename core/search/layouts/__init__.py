"""The discrete side of the search: which layouts exist, which are alike, and which are near."""
