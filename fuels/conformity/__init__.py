"""Statements of conformity: a test's results against the specification that its request fixed."""
