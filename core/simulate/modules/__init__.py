"""One membrane module, in each flow pattern."""
