"""From the bytes of a case file to its tables, however the file was saved."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from fea.case import limits
from fea.errors import CaseError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAINLY_UTF8 = rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\xbf]{2}"
"""Accents and signs as UTF-8 has them. In Windows-1252 these bytes spell no word."""
_STRINGS_AND_COMMENTS = r"""(?s)"{3}.*?(?:"{3}|$)|'{3}.*?(?:'{3}|$)|"(?:[^"\\\n]|\\.)*"?|'[^'\n]*'?|#[^\n]*"""
_HINTS = (
    (r'"[^"]*\\[^"]', "in double quotes a backslash starts an escape; write a path with / between folders"),
    (r"[“”„‘’]", 'use straight quotes (")'),
    (r"=\s*[-+]?\d+,\d", "write a bare number with a decimal point, or put it in quotes"),
    (r"=\s*[-+]?[\d.]+\s*[A-Za-z°]", 'put a quantity in quotes, as in "3 mm"'),
)


def case_file(path: Path) -> Path:
    """The TOML file that a path stands for: itself, or the `case.toml` in a folder."""
    try:
        file = path / "case.toml" if path.is_dir() else path
        found = file.is_file()
    except OSError as error:
        raise CaseError("", f"it cannot be opened ({error.strerror})", path) from None
    if not found:
        remedy = "give a case file or its folder; `fea examples` lists the shipped ones"
        raise CaseError("", f"there is no such file; {remedy}", file)
    return file


def read_text(file: Path) -> tuple[str, str | None]:
    """The text, and a warning if its encoding had to be guessed."""
    try:
        with file.open("rb") as stream:
            data = stream.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise CaseError("", f"it cannot be read ({error.strerror})") from None
    if len(data) > limits.FILE_BYTES:
        raise CaseError("", f"it is over the limit of {limits.FILE_BYTES:,} bytes for a case file")
    text, encoding = decode(data)
    text = re.sub(r"\r\n?", "\n", text).rstrip("\x1a")
    if encoding != "cp1252":
        return text, None
    number, line = next((n, line) for n, line in enumerate(text.split("\n"), start=1) if not line.isascii())
    return text, (
        f"The file is not UTF-8, so it was read as Windows-1252. If line {number} should not read "
        f"`{line.strip()[:60]}`, save it as UTF-8."
    )


def decode(data: bytes) -> tuple[str, str]:
    encodings = [name for mark, name in _MARKS if data.startswith(mark)][:1]
    if not encodings and data.count(0) > len(data) / 4:
        encodings = ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            return data.decode(encoding), encoding
        except UnicodeDecodeError as error:
            if encoding.startswith("utf-8") and re.search(_PLAINLY_UTF8, data):
                line = data.count(b"\n", 0, error.start) + 1
                problem = f"it is UTF-8, but line {line} has a character in another encoding"
                raise CaseError("", f"{problem}; type that one again, and save as UTF-8") from None
    raise CaseError("", "it is not text in a known encoding; save it as UTF-8")


def parse(text: str) -> dict[str, Any]:
    too_deep = CaseError("", f"it nests deeper than the limit of {limits.NESTING} levels")
    keys_and_values = re.split(r"[\n,=\[\]{}]", re.sub(_STRINGS_AND_COMMENTS, "", text))
    if any(each.count(".") >= limits.NESTING for each in keys_and_values):
        raise too_deep  # tomllib takes quadratic time over a long dotted key
    try:
        tables = tomllib.loads(text.replace("\u00a0", " "))
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise CaseError("", _explain(str(error), text)) from None
    if _depth(tables) > limits.NESTING:
        raise too_deep
    return tables


def _depth(tables: object) -> int:
    level, depth = [tables], 0
    while level := [
        item
        for value in level
        if isinstance(value, dict | list)
        for item in (value.values() if isinstance(value, dict) else value)
    ]:
        depth += 1
    return depth


def _explain(message: str, text: str) -> str:
    lines = text.split("\n")
    found = re.search(r"at line (\d+)", message)
    number = int(found[1]) if found else len(lines)
    line = lines[min(number, len(lines)) - 1].strip()[:200]
    hints = (hint for pattern, hint in _HINTS if re.search(pattern, line))
    remedy = next(hints, "look for a missing quote, bracket or comma, or a key given twice")
    return f"line {number} is not valid TOML: {message}; {remedy}\n  {line}"
