from fuels.models.samples import Product, Property, Sample

__all__ = ["Product", "Property", "Sample"]
