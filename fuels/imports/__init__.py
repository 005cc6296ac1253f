"""Importing a table of samples: the user's choices, the plan that they give, and writing it all or not at all."""
