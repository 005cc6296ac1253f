"""Turning a data logger's table into sets of readings."""
