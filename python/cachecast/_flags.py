"""Python values to the words of a command line, which the command itself then checks."""

import datetime
import decimal
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence

Path = str | os.PathLike[str]
Paths = Path | Sequence[Path]


def flag_name(keyword: str) -> str:
    """`keep_dynamic` is --keep-dynamic, and `from_` is --from."""
    return keyword.rstrip("_").replace("_", "-")


def text_of(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, os.PathLike):
        return str(os.fspath(value))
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
    if isinstance(value, Iterable):
        return ",".join(text_of(item) for item in value)
    return str(value)


def spec_of(name: str, parameters: Mapping[str, object]) -> str:
    return name + "".join(f":{flag_name(key)}={text_of(item)}" for key, item in parameters.items())


def as_list(paths: Paths) -> list[Path]:
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)


def words_of(flags: Mapping[str, object], operands: Iterable[Path] = ()) -> list[bytes]:
    """True gives a switch, and False and None leave the flag out."""
    words = [
        f"--{flag_name(keyword)}" + ("" if value is True else f"={text_of(value)}")
        for keyword, value in flags.items()
        if value is not None and value is not False
    ]
    return [os.fsencode(word) for word in [*words, "--", *map(text_of, operands)]]
