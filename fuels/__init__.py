"""Fuel samples and their properties, and the methods that need no more than those."""
