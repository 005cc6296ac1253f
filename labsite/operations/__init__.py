"""Keeping a lab running and its records provable: serving, backups, `verify`, the history and the validation report."""
