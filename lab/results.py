"""A result as pages show it, stored or live. Drawn by `lab/tests/_result.html`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from lab.calculators import Outcome
from lab.methods import Figure, Json, Method, Step
from lab.models import Test
from standards.findings import Finding


@dataclass(frozen=True)
class Result:
    method: Method
    inputs: Json
    values: Json
    findings: Sequence[Finding]

    @classmethod
    def of(cls, test: Test) -> Self | None:
        return cls(test.method, test.inputs, test.results, test.all_findings) if test.results else None

    @classmethod
    def of_outcome(cls, method: Method, inputs: Json, outcome: Outcome) -> Self:
        return cls(method, inputs, outcome.values, outcome.findings)

    @cached_property
    def figures(self) -> list[Figure]:
        return self.method.figures(self.values)

    @cached_property
    def details(self) -> Json:
        return self.method.details(self.inputs, self.values)

    @cached_property
    def working(self) -> list[Step]:
        return self.method.working(self.inputs, self.values)
