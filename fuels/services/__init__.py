"""All that changes a sample, a product or a property."""
