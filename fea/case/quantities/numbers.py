"""Numbers as people write them: decimal commas, grouped thousands and inch fractions."""

import re

_SPACES = dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f\t"), " ")
_TIDY = _SPACES | dict.fromkeys(map(ord, "\u2212\u2013\u2012\u2010\u2011"), "-") | {0x2019: "'"}
_FRACTION = re.compile(r"([-+]?)(?:([0-9]+)[ -])?([0-9]+)/([1-9][0-9]*)")
_NUMBER = re.compile(r"([-+]?) ?([0-9.,]*[0-9](?:[ '_][0-9]{3}[0-9.,]*)*\.?)([eE][-+]?[0-9]+)?")


def split_number(text: str) -> tuple[float, str, str]:
    """The leading number, the rest of the text, and what the number shows of its writer's habit.

    The habit is "comma" for a decimal comma, "dot?" for a dot that might as well group thousands.
    """
    text = text.translate(_TIDY).strip()
    if found := _FRACTION.match(text):
        sign, whole, above, below = found.groups()
        value = float(whole or 0) + float(above) / float(below)
        return -value if sign == "-" else value, text[found.end() :].strip(), ""
    if not (found := _NUMBER.match(text)):
        raise ValueError(f'"{text}" does not start with a number')
    sign, digits, exponent = found.groups()
    plain, habit = _plain(digits)
    return float(sign + plain + (exponent or "")), text[found.end() :].strip(), habit


def _plain(digits: str) -> tuple[str, str]:
    could_be_thousands = re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", digits)
    if re.fullmatch(r"[0-9]*\.?[0-9]*", digits):
        return digits, "dot?" if could_be_thousands else ""
    if could_be_thousands:
        raise ValueError(
            f'"{digits}" is ambiguous: write {digits.replace(",", "")} if the comma groups '
            f"thousands, or {digits.replace(',', '.')} if it is a decimal comma"
        )
    if re.fullmatch(r"[0-9]*,[0-9]+", digits):
        return digits.replace(",", "."), "comma"
    grouped = re.fullmatch(r"([1-9][0-9]{0,2}([ '_.,])[0-9]{3}(?:\2[0-9]{3})*)(?:([.,])([0-9]+))?", digits)
    if not grouped or grouped[2] == grouped[3]:
        raise ValueError(f'"{digits}" is not a number; write it as in 1200.5')
    habit = "comma" if grouped[3] == "," or grouped[2] == "." else ""
    return grouped[1].replace(grouped[2], "") + "." + (grouped[4] or "0"), habit
