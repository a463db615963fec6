"""Traces from NumPy arrays and pandas tables."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import _core
from ._core import UsageError
from ._trace import Trace
from ._warnings import warn

if TYPE_CHECKING:
    import pandas
    from numpy.typing import ArrayLike, NDArray

_NANOSECONDS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}


def _column(values: ArrayLike, what: str, length: int | None = None) -> NDArray[Any]:
    import numpy

    column = numpy.asarray(values)
    if column.ndim != 1 or len(column) == 0:
        raise UsageError(f"{what} must be one column that is not empty")
    if length not in (None, len(column)):
        raise UsageError(f"there are {length} objects, but {len(column)} {what}")
    return column


def _expect(is_right: NDArray[Any], column: NDArray[Any], what: str, rule: str) -> None:
    if not is_right.all():
        row = int(is_right.argmin())
        raise UsageError(f"{what}: row {row} has {column[row]}, and must have {rule}")


def _numbered(column: NDArray[Any], what: str) -> tuple[NDArray[Any], list[bytes]]:
    """Each row's place among the distinct names, and those names."""
    import numpy

    if column.dtype.kind in "iuUS":
        distinct, places = numpy.unique(column, return_inverse=True)
        names = distinct.tolist()
    else:
        seen: dict[object, int] = {}
        places = numpy.array([seen.setdefault(name, len(seen)) for name in column.tolist()])
        names = list(seen)
        is_name = numpy.array([isinstance(name, str | bytes | int) for name in names])
        _expect(is_name[places], column, what, "a text or a whole number")
    return places, [
        name if isinstance(name, bytes) else str(name).encode(errors="surrogateescape")
        for name in names
    ]


def _microseconds(column: NDArray[Any], unit: str | None) -> NDArray[Any]:
    import numpy

    if column.dtype.kind == "M":
        _expect(~numpy.isnat(column), column, "times", "a time")
        column, unit = column.astype("datetime64[us]").astype(numpy.int64), "us"
    if column.dtype.kind not in "iuf":
        raise UsageError(f"times must be numbers or datetimes, not {column.dtype}")
    if unit is not None and unit not in _NANOSECONDS:
        raise UsageError(f"time_unit is one of {', '.join(_NANOSECONDS)}, not '{unit}'")
    step = _NANOSECONDS[unit or "s"]
    is_possible = (column >= 0) & (column < _core.latest_time * 1000 / step)
    _expect(
        is_possible, column, "times", f"a time from 1970 to 9999 in {unit or 's'}; see time_unit"
    )
    if column.dtype.kind == "f":
        return (column.astype(numpy.float64) * (step / 1000)).round()
    return column // 1000 if step == 1 else column.astype(numpy.int64) * (step // 1000)


def _bytes(column: NDArray[Any]) -> NDArray[Any]:
    if column.dtype.kind not in "iuf":
        raise UsageError(f"sizes must be numbers, not {column.dtype}")
    is_size = (column >= 1) & (column <= _core.largest_size) & (column.round() == column)
    _expect(is_size, column, "sizes", "a whole number of bytes from 1 to 10^15")
    return column


def from_arrays(
    objects: ArrayLike,
    times: ArrayLike | None = None,
    sizes: ArrayLike | None = None,
    clients: ArrayLike | None = None,
    *,
    time_unit: str | None = None,
    size_rule: str = "logged",
    name: str = "arrays",
) -> Trace:
    """A trace with one request for each entry of `objects`. It is sorted by time, and not cleaned.

    Objects and clients are texts or whole numbers. Times are datetime64, or numbers in `time_unit`:
    "s" (the default), "ms", "us" or "ns". `size_rule` is as the flag --sizes.
    """
    import numpy

    places, urls = _numbered(_column(objects, "objects"), "objects")
    count = len(places)
    client_places, client_names = (
        (numpy.zeros(count), [b""])
        if clients is None
        else _numbered(_column(clients, "clients", count), "clients")
    )
    columns = [
        places,
        client_places,
        numpy.arange(count) * 10**6
        if times is None
        else _microseconds(_column(times, "times", count), time_unit),
        numpy.ones(count) if sizes is None else _bytes(_column(sizes, "sizes", count)),
    ]
    columns = [numpy.ascontiguousarray(column, dtype=numpy.int64) for column in columns]
    has = (times is not None, sizes is not None)
    return Trace(_core.build_trace(columns, urls, client_names, name, size_rule, *has))


def _usual_column(table: pandas.DataFrame, field: str) -> str | None:
    meanings = {name: _core.meaning_of(str(name)) for name in table.columns}
    ranks = {name: found[1] for name, found in meanings.items() if found and found[0] == field}
    return min(ranks, key=ranks.__getitem__, default=None)


def from_pandas(
    table: pandas.DataFrame,
    *,
    url: str | None = None,
    time: str | None = None,
    size: str | None = None,
    client: str | None = None,
    time_unit: str | None = None,
    size_rule: str = "logged",
    name: str = "table",
) -> Trace:
    """As `from_arrays`. A column that is not named here is looked for under its usual names."""
    given = {"url": url, "time": time, "size": size, "client": client}
    labels = {field: label or _usual_column(table, field) for field, label in given.items()}
    listed = ", ".join(map(str, table.columns))
    for field, label in labels.items():
        if label not in table.columns and (label is not None or field == "url"):
            raise UsageError(f"no column holds the {field}; give {field}= one of {listed}")
    unused = [str(label) for label in table.columns if label not in labels.values()]
    for field in ("time", "size"):
        if labels[field] is None and unused:
            warn(f"the trace has no {field}s; if one of {listed} holds them, give {field}=")
    columns = {field: table[label] for field, label in labels.items() if label is not None}
    if "time" in columns:
        if getattr(columns["time"].dtype, "tz", None) is not None:
            columns["time"] = columns["time"].dt.tz_convert(None)
        _, _, named_unit = _core.meaning_of(str(labels["time"])) or ("", 0, None)
        units = {step: unit for unit, step in _NANOSECONDS.items()}
        time_unit = time_unit or units.get(named_unit or 0)
    return from_arrays(
        columns["url"],
        columns.get("time"),
        columns.get("size"),
        columns.get("client"),
        time_unit=time_unit,
        size_rule=size_rule,
        name=name,
    )
