"""Pages for samples and products."""
