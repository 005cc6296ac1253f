"""Columns of the catalogue's results, beside a sheet's properties.

A sheet may be meant for its heats alone, so a doubtful one raises no question: it is left out, with a note.
"""
