"""Keeps users' text as text, wherever it goes."""

import re

_UNSAFE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Without the control codes that steer a terminal or are illegal in XML."""
    return _UNSAFE.sub("\ufffd", text)


def spreadsheet_cell(text: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def one_ascii_line(text: str, most: int = 70) -> str:
    """For a solver's deck, in which a new line could start a command."""
    return re.sub(r"[^ -~]|\*", "?", text)[:most]
