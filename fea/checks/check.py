"""One design check: a value, a limit and a margin."""

from dataclasses import dataclass, field
from math import inf
from typing import Literal

from fea.working import Working

Verdict = Literal["pass", "fail", "inconclusive"]
Status = Verdict | Literal["skipped", "reported"]


@dataclass(frozen=True)
class Check:
    path: tuple[str, ...]
    """Its place under `checks` in the result."""
    title: str
    value: float | None = None
    limit: float | None = None
    unit: str = ""
    at_least: bool = False
    """Whether the value must reach the limit, rather than stay under it."""
    reason: str = ""
    in_doubt: bool = False
    """Whether a pass could not be trusted; `reason` says why."""
    details: dict[str, object] = field(default_factory=dict)
    workings: tuple[Working, ...] = ()
    is_bound: bool = False
    """Whether the value errs on the safe side, so that missing the limit proves nothing."""
    is_asked: bool = True
    """Whether the case asks for it, so that skipping it deserves a warning."""

    @property
    def margin(self) -> float | None:
        """The share to spare: negative if the check is not met."""
        if self.value is None or self.limit is None:
            return None
        have, need = (self.value, self.limit) if self.at_least else (self.limit, self.value)
        return have / need - 1 if need else inf

    @property
    def status(self) -> Status:
        if self.margin is None:
            return "skipped" if self.value is None else "reported"
        if self.margin < 0:
            return "inconclusive" if self.is_bound else "fail"
        return "inconclusive" if self.in_doubt else "pass"

    @property
    def is_unmet(self) -> bool:
        return self.status in ("fail", "inconclusive")

    @property
    def is_left_out(self) -> bool:
        """Asked for, but skipped for want of data."""
        return self.is_asked and self.status == "skipped"

    @property
    def badness(self) -> tuple[int, float]:
        """Orders the same check in several load cases. One that passes must not hide a gap."""
        rank = ("reported", "pass", "skipped", "inconclusive", "fail").index(self.status)
        return rank, (self.value or 0.0) * (-1 if self.at_least else 1) / (self.limit or 1.0)
