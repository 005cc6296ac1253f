"""The pages for staff, and the public ones."""
