from fuels.models.catalogue import CatalogueEdition, CatalogueTest
from fuels.models.imports import ImportedRow, SampleImport
from fuels.models.notices import Notice
from fuels.models.samples import Product, Property, Sample
from fuels.models.specifications import Agreement, Specification, Uncertainties

__all__ = [
    "Agreement",
    "CatalogueEdition",
    "CatalogueTest",
    "ImportedRow",
    "Notice",
    "Product",
    "Property",
    "Sample",
    "SampleImport",
    "Specification",
    "Uncertainties",
]
