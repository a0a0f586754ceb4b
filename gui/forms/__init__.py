"""Forms, generated from the one declaration of each parameter."""
