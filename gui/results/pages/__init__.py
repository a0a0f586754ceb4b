"""The tabs of the results panel."""
