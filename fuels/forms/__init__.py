"""Forms for samples, products and properties."""
