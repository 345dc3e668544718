"""Adds up the time that a run spends in each stage."""

from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter


class Stopwatch:
    def __init__(self) -> None:
        self._start = perf_counter()
        self._stages = dict.fromkeys(("mesh", "assemble", "solve", "stress", "estimate"), 0.0)

    @contextmanager
    def on(self, stage: str) -> Iterator[None]:
        """A stage inside another counts for the inner one alone."""
        start, counted = perf_counter(), sum(self._stages.values())
        try:
            yield
        finally:
            self._stages[stage] += perf_counter() - start - (sum(self._stages.values()) - counted)

    @property
    def elapsed(self) -> float:
        return perf_counter() - self._start

    def seconds(self) -> dict[str, float]:
        return self._stages | {"total": self.elapsed}
