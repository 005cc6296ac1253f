"""Calorimetry's forms."""
