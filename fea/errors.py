"""The errors that a caller is meant to catch. Their text is written for the user."""

from pathlib import Path


class CaseError(ValueError):
    """The case is wrong. The message names the file, the key and the remedy."""

    exit_code = 2

    def __init__(self, key: str, problem: str, file: Path | None = None) -> None:
        super().__init__(key, problem, file)
        self.key = key
        self.problem = problem
        self.file = file

    def __str__(self) -> str:
        return ": ".join(str(part) for part in (self.file, self.key, self.problem) if part)

    def in_file(self, file: Path) -> "CaseError":
        return CaseError(self.key, self.problem, self.file or file)


class RunError(RuntimeError):
    """The case may be right, but could not be run: a missing library, a limit, a full disk."""

    exit_code = 4
