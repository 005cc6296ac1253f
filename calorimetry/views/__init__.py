"""Calorimetry's pages."""
