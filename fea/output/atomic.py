"""Writes files whole or not at all."""

import os
import secrets
import signal
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fea.errors import RunError


class Batch:
    """Files that appear together: each is written under a hidden name, then all are renamed."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.drafts: dict[Path, Path] = {}

    def path(self, name: str) -> Path:
        """Where to write what is to become `name`. It keeps the suffix, which writers go by."""
        draft = self._folder / f".{secrets.token_hex(4)}.{name}"
        return self.drafts.setdefault(self._folder / name, draft)

    def text(self, name: str, content: str) -> None:
        self.path(name).write_text(content, encoding="utf-8", errors="replace", newline="")


@contextmanager
def writing(folder: Path, stale: Iterable[str] = ()) -> Iterator[Batch]:
    """`stale` names files of an earlier run that would no longer match the new ones."""
    batch = Batch(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield batch
        with _uninterrupted():
            for name in stale:
                if folder / name not in batch.drafts:
                    (folder / name).unlink(missing_ok=True)
            for final, draft in batch.drafts.items():
                draft.replace(final)
    except OSError as error:
        raise RunError(
            f"cannot write to {folder} ({error.strerror or error}); choose another folder with --out"
        ) from None
    finally:
        for draft in batch.drafts.values():
            with suppress(OSError):
                draft.unlink(missing_ok=True)


def write_text(file: Path, content: str) -> None:
    with writing(file.parent) as batch:
        batch.text(file.name, content)


def require_writable(folder: Path) -> None:
    """Find out before a long solve, and without making the folder."""
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise RunError(
            f"cannot write to {folder}, as {existing} is not a writable folder; choose another with --out"
        )


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C until the block ends."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    before = signal.signal(signal.SIGINT, lambda number, _: caught.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
        if caught:
            signal.raise_signal(signal.SIGINT)
