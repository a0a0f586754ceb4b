"""What the window edits and saves: a case with its drawing, scenarios and studies."""
