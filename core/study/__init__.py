"""Studies: one case solved at many points, and the charts and tables of what was found."""
