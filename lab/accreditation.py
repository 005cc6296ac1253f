"""Which results lie within the lab's accreditation."""

from lab.models import Lab, Test


def is_outside(test: Test, lab: Lab) -> bool:
    """Where the lab claims no accreditation, there is nothing to be outside of."""
    return lab.claims_accreditation and not _is_in_scope(test, lab)


def earns_mark(test: Test, lab: Lab) -> bool:
    """Only the lab's own measurement does: not a subcontractor's, nor a value that the customer supplied."""
    method, inputs = test.method, test.inputs
    return _is_in_scope(test, lab) and method.subcontractor(inputs) is None and not method.is_supplied(inputs)


def _is_in_scope(test: Test, lab: Lab) -> bool:
    return test.method_key not in lab.unaccredited_methods and test.method.is_accredited(test.inputs)
