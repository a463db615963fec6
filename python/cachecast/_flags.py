"""Python values to the words of a command line, which the command itself then checks."""

import datetime
import decimal
import numbers
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

from ._core import UsageError

Path = str | os.PathLike[str]
Paths = Path | Iterable[Path]


def flag_name(keyword: str) -> str:
    """`keep_dynamic` is --keep-dynamic, and `from_` is --from."""
    return keyword.rstrip("_").replace("_", "-")


def plain(value: Any) -> object:
    """Paths as texts, NumPy's values as Python's, and any collection as a list or a dict."""
    if isinstance(value, str | bytes | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if type(value).__module__ == "numpy":
        kind = value.dtype.kind  # In nanoseconds, tolist() would make times bare numbers.
        return plain((value.astype(f"{kind}8[us]") if kind in "mM" else value).tolist())
    return [plain(item) for item in value] if isinstance(value, Iterable) else value


def text_of(value: object) -> str:
    value = plain(value)
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "on" if value else "off"
    if value is None:
        return "off"
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        # Without an exponent, which a size or a share may not have.
        return f"{decimal.Decimal(f'{float(value):.15g}'):f}"
    if isinstance(value, datetime.timedelta):
        return f"{value // datetime.timedelta(microseconds=1)}us"
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, Mapping):
        return ",".join(f"{key}={text_of(item)}" for key, item in value.items())
    if isinstance(value, list):
        return ",".join(map(_item_text, value))
    if isinstance(value, numbers.Number):
        return str(value)
    advice = "; save() it as a .cct file, and give that path" if hasattr(value, "save") else ""
    raise UsageError(f"a {type(value).__name__} cannot stand for a path or a flag's value{advice}")


def _item_text(item: object) -> str:
    text = text_of(item)
    if isinstance(item, str) and "," in re.sub(r"\\.", "", text):
        raise UsageError(
            f"a comma would split the item '{text}'; give two items or, in a pattern, write \\,"
        )
    return text


def spec_of(name: str, parameters: Mapping[str, object]) -> str:
    return name + "".join(f":{flag_name(key)}={text_of(item)}" for key, item in parameters.items())


def words_of(flags: Mapping[str, object], operands: Iterable[object] = ()) -> list[bytes]:
    """True gives a switch, and False and None leave the flag out."""
    words = []
    for keyword, given in flags.items():
        value = plain(given)
        if value in ("", []):
            raise UsageError(f"{keyword} is empty")
        if value is not None and value is not False:
            words.append(
                f"--{flag_name(keyword)}" + ("" if value is True else f"={text_of(value)}")
            )
    return [os.fsencode(word) for word in [*words, "--", *map(text_of, operands)]]
