"""One router for each kind of record. The names of their views are the operation ids, and so are public."""
