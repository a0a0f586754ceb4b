"""The tables of a case file, each parameter declared once."""
