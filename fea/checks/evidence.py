"""All that is known of one load case. Every way of failing is judged from this."""

from dataclasses import dataclass
from functools import cached_property

from fea.case.model import Case, LoadCase
from fea.checks.comparison import Comparison, compare, deflection
from fea.checks.notch_factors import MeasuredFactor, measured_factors
from fea.hand.result import HandCase
from fea.solid.result import SolidCase, SolidResult
from geometry.mesh import Measures


@dataclass(frozen=True)
class Evidence:
    case: Case
    load_case: LoadCase
    hand: HandCase | None
    solid: SolidResult | None
    measures: Measures | None
    """Of a part's CAD model."""

    @property
    def fea(self) -> SolidCase | None:
        return self.solid.cases[self.load_case.name] if self.solid else None

    @property
    def turns(self) -> bool:
        return self.case.turns(self.load_case)

    @cached_property
    def comparison(self) -> Comparison | None:
        return (
            compare(self.case, self.hand, self.solid, self.fea)
            if self.hand and self.solid and self.fea
            else None
        )

    @cached_property
    def notch_factors(self) -> list[dict[str, MeasuredFactor]]:
        return measured_factors(self.hand, self.fea) if self.hand else []

    @cached_property
    def fea_deflection(self) -> float | None:
        return deflection(self.hand, self.solid, self.fea) if self.solid and self.fea else None
