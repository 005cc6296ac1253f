"""Boilers and their acceptance tests (INSO 22156-11, EN 12953-11)."""
