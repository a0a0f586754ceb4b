"""Rating equipment that is already chosen, from a case's pins."""
