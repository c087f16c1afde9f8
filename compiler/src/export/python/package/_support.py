"""What the extension module leaves to Python: sorting out arguments, finishing results, and reporting."""

import contextlib
import datetime
import sys
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

NA_INTEGER = -(2**31)
NA_DOUBLE = np.uint64(0x7FF8_0000_0000_07A2).view(np.float64)
# Up to here, a double holds every whole number.
LARGEST_WHOLE = 2**53
# What R has for raw, logical, integer, double and complex elements.
ELEMENT_TYPES = [np.dtype(kind) for kind in (np.uint8, np.int32, np.int32, np.float64, np.complex128)]
# The kinds of NumPy's elements that each mode of R's takes.
ACCEPTED = {"logical": "b", "integer": "biuf", "double": "biuf", "complex": "biufc", "raw": "iuf", "character": "U"}
MODES = {"b": "logical", "i": "integer", "u": "integer", "f": "double", "c": "complex", "U": "character"}
SCALARS = (int, float, complex, str, np.generic, datetime.date, datetime.timedelta)
CONTAINERS = {"dict": "a dict", "list": "a list", "table": "a table", "function": "a callable"}

Array = NDArray[Any]
# The kind of an R value, its data, and its names, levels, shape or time zone.
Prepared = tuple[str, object, object]


class RError(RuntimeError):
    """An error of the R code."""


class RWarning(UserWarning):
    """A warning of the R code."""


def _is_pandas(value: object, *classes: str) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, tuple(getattr(pandas, name) for name in classes))


def _is_missing(cell: object) -> bool:
    return cell is None or type(cell).__name__ in ("NAType", "NaTType")


def _is_single(value: object) -> bool:
    return _is_missing(value) or isinstance(value, SCALARS)


def prepare(value: Any, wanted: str, label: str) -> Prepared:
    """Sorts out an argument. `wanted` is a mode of R's, a key of CONTAINERS, or "any"."""
    if wanted in ("any", "table"):
        if _is_pandas(value, "DataFrame"):
            return "table", [column for _, column in value.items()], [str(name) for name in value.columns]
        if isinstance(value, np.ndarray) and value.dtype.names:
            return "table", [value[name] for name in value.dtype.names], value.dtype.names
        if hasattr(value, "__arrow_c_stream__") and (wanted == "table" or hasattr(value, "schema")):
            return "arrow", value.__arrow_c_stream__(), None
    if wanted in ("any", "table", "dict") and isinstance(value, Mapping):
        return "table" if wanted == "table" else "dict", list(value.values()), [str(name) for name in value]
    if wanted in ("any", "function") and callable(value):
        return "function", value, None
    if isinstance(value, (list, tuple)) and (wanted == "list" or (wanted == "any" and not _is_vector(value))):
        return "list", value, None
    if wanted in CONTAINERS:
        raise TypeError(f"{label} must be {CONTAINERS[wanted]}, not {type(value).__name__}")
    return _vector(value, wanted, label)


def _is_vector(items: list[Any] | tuple[Any, ...]) -> bool:
    """Whether they are scalars that one vector of R's can hold."""
    return all(map(_is_single, items)) and len({isinstance(item, str) for item in items if not _is_missing(item)}) < 2


def _vector(value: Any, wanted: str, label: str) -> Prepared:
    missing: Any = np.ma.getmaskarray(value) if isinstance(value, np.ma.MaskedArray) else None
    if _is_pandas(value, "Series", "Index", "Categorical"):
        value = sys.modules["pandas"].Series(value)
        if value.dtype.name == "category" and wanted in ("any", "factor"):
            codes = value.cat.codes.to_numpy(np.int32)
            kind = "ordered" if value.cat.ordered else "factor"
            levels = [level if _is_single(level) else str(level) for level in value.cat.categories]
            return kind, np.where(codes < 0, NA_INTEGER, codes + 1).astype(np.int32), levels
        if getattr(value.dtype, "tz", None) is not None and wanted == "any":
            return "POSIXct", _count(value.dt.tz_convert(None).to_numpy(), "s"), _zone_name(value.dtype.tz)
        missing = value.isna().to_numpy()
        value = value.to_numpy(None if isinstance(value.dtype, np.dtype) else object)
    elif _is_pandas(value, "DataFrame"):
        value = value.to_numpy()
    elif hasattr(value, "to_pylist") and getattr(value, "null_count", False):
        value = value.to_pylist()
    elif _is_pandas(value, "Timestamp"):
        return _vector(sys.modules["pandas"].Series([value]), wanted, label)
    elif isinstance(value, (bytes, bytearray)):
        value = np.frombuffer(value, np.uint8)
        wanted = "raw" if wanted == "any" else wanted
    array = _from_sequence(value) if isinstance(value, (list, tuple, str)) else np.asarray(value)
    if array.dtype.kind in "OT":
        array, missing = _from_objects(array.astype(object), missing, wanted, label)
    if array.dtype.kind in "Mm" and wanted == "any":
        is_date = array.dtype.kind == "M" and np.datetime_data(array.dtype)[0] in ("D", "W", "M", "Y")
        kind = "Date" if is_date else "POSIXct" if array.dtype.kind == "M" else "difftime"
        return kind, _count(array, "D" if is_date else "s", missing), ""
    return _elements(array, missing, wanted, label)


def _from_sequence(items: Any) -> Array:
    """An array of numbers, or else of objects: NumPy would turn the numbers among strings into text."""
    with contextlib.suppress(ValueError):
        if (numbers := np.array(items)).dtype.kind in "biufc" and numbers.size:
            return numbers
    return np.array(items, object)


def _zone_name(zone: Any) -> str:
    offset = zone.utcoffset(None)
    if not isinstance(zone, datetime.timezone):
        return str(getattr(zone, "key", None) or getattr(zone, "zone", "UTC"))
    minutes = int(offset.total_seconds()) // 60
    return f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}" if minutes else "UTC"


def _count(times: Array, unit: Any, missing: Any = None) -> Array:
    """Days or seconds, since 1970 unless they are durations."""
    durations = times - np.datetime64(0, "D") if times.dtype.kind == "M" else times
    is_missing = np.isnat(times) if missing is None else np.isnat(times) | missing
    return np.require(np.where(is_missing, NA_DOUBLE, durations / np.timedelta64(1, unit)), requirements=["F", "A"])


def _without_zone(cell: Any) -> Any:
    return cell.astimezone(datetime.UTC).replace(tzinfo=None) if getattr(cell, "tzinfo", None) else cell


def _from_objects(objects: Array, missing: Any, wanted: str, label: str) -> tuple[Array, Array]:
    """The array with a proper type of elements, and which of those are missing. Strings stay objects."""
    cells = objects.ravel().tolist()
    is_missing = np.array([_is_missing(cell) for cell in cells], bool).reshape(objects.shape)
    if missing is not None:
        is_missing = is_missing | missing
    present = objects[~is_missing].tolist()
    if all(isinstance(cell, str) for cell in present) and (present or wanted in ("character", "factor")):
        return objects, is_missing
    if odd := [cell for cell in present if isinstance(cell, str) or not _is_single(cell)]:
        raise TypeError(f"{label} must hold only numbers, strings or times, not a {type(odd[0]).__name__} among them")
    if present and all(isinstance(cell, datetime.date) for cell in present):
        unit = "us" if any(isinstance(cell, datetime.datetime) for cell in present) else "D"
        typed = np.array([_without_zone(cell) for cell in present], f"datetime64[{unit}]")
    elif present and all(isinstance(cell, datetime.timedelta) for cell in present):
        typed = np.array(present, "timedelta64[us]")
    else:
        typed = np.array(present, None if present else np.uint8 if wanted == "raw" else bool)
    if typed.dtype.kind == "O":
        raise ValueError(f"{label} has a whole number beyond 2**53, or values of several kinds")
    filled = np.zeros(objects.shape, typed.dtype)
    filled[~is_missing] = typed
    return filled, is_missing


def _elements(array: Array, missing: Any, wanted: str, label: str) -> Prepared:
    kind = "U" if array.dtype.kind == "O" else array.dtype.kind
    mode = MODES.get(kind, "double") if wanted in ("any", "factor") else wanted
    if kind not in ACCEPTED[mode]:
        given = "str" if kind == "U" else array.dtype.name
        raise TypeError(f"{label} must be {'numbers or strings' if wanted == 'any' else mode}, not {given}")
    has_missing = missing is not None and bool(missing.any())
    if mode == "character":
        texts = np.where(missing, np.array(None), array) if has_missing else array
        return mode, [None if text is None else str(text) for text in texts.ravel("F").tolist()], array.shape
    present = array[~missing] if has_missing else array
    largest = max(-int(present.min()), int(present.max())) if kind in "iu" and present.size else 0
    if largest > LARGEST_WHOLE:
        raise ValueError(f"{label} has a whole number beyond 2**53, which R cannot hold exactly")
    if wanted in ("any", "factor") and largest >= 2**31:
        mode = "double"
    if mode in ("integer", "raw"):
        least, most = (0, 255) if mode == "raw" else (NA_INTEGER + 1, 2**31 - 1)
        is_whole = kind != "f" or bool((present == np.floor(present)).all())
        if not is_whole or (has_missing and mode == "raw") or (present.size and not _within(present, least, most)):
            raise ValueError(f"{label} must hold whole numbers from {least} to {most}")
    element_type = ELEMENT_TYPES[["raw", "logical", "integer", "double", "complex"].index(mode)]
    if has_missing:
        array = np.where(missing, 0, array).astype(element_type)
        array[missing] = NA_INTEGER if mode in ("logical", "integer") else NA_DOUBLE
    return mode, np.require(array, element_type, ["F", "A"]), None


def _within(numbers: Array, least: int, most: int) -> bool:
    return least <= float(numbers.min()) and float(numbers.max()) <= most


def finish(kind: str, data: Any) -> object:
    """NumPy's form of times, and of logicals or integers that may be NA."""
    if kind in ("logical", "integer"):
        missing = data == NA_INTEGER
        values = data != 0 if kind == "logical" else data
        return np.ma.MaskedArray(values, missing) if missing.any() else values
    counts = np.asarray(data)
    whole = np.floor(counts) if kind == "Date" else np.round(counts * 1e6)
    known = np.isfinite(whole)
    ticks = np.where(known, np.where(known, whole, 0).astype(np.int64), np.iinfo(np.int64).min)
    return ticks.view({"Date": "datetime64[D]", "POSIXct": "datetime64[us]", "difftime": "timedelta64[us]"}[kind])[()]


def text_array(texts: list[str | None], shape: int | tuple[int, ...]) -> Array:
    return np.array(texts, object).reshape(shape, order="F")


def describe(exception: BaseException) -> str | None:
    """The message of R's error for an exception, unless it is one that R code must not catch."""
    return f"{type(exception).__name__}: {exception}" if isinstance(exception, Exception) else None


def write(stream: int, text: bytes) -> None:
    if (file := sys.stdout if stream == 1 else sys.stderr) is not None:
        file.write(text.decode(errors="replace"))


def warn(message: str) -> None:
    warnings.warn(message, RWarning, stacklevel=2)
