"""Adds up the time that a run spends in each stage."""

from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter


class Stopwatch:
    def __init__(self) -> None:
        self._start = perf_counter()
        self._stages = dict.fromkeys(("mesh", "assemble", "solve", "stress"), 0.0)

    @contextmanager
    def on(self, stage: str) -> Iterator[None]:
        start = perf_counter()
        try:
            yield
        finally:
            self._stages[stage] += perf_counter() - start

    def seconds(self) -> dict[str, float]:
        return self._stages | {"total": perf_counter() - self._start}
