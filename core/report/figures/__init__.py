"""General figures: symbols, charts, bars and Sankey diagrams."""
