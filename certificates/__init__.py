"""Freezing, rendering, signing and verifying certificates. Knows no method."""
