"""Integer arrays that nobody can change."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
_INT64 = np.dtype(np.int64)


def frozen_integers(values: Any, what: str) -> Ints:
    """Copy whole numbers into a read-only array; raise ValueError, naming `what`, on all else."""
    if type(values) is np.ndarray and values.dtype == _INT64:
        return _frozen(values)
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{what} must have rows of one length") from None
    if array.dtype.kind not in "iuf":
        raise ValueError(f"{what} must be whole numbers of at most 64 bits")
    if array.dtype.kind == "f" and not np.all((array == np.floor(array)) & (abs(array) < 2**63)):
        raise ValueError(f"{what} must be whole numbers")
    return _frozen(array.astype(np.int64))


def _frozen(array: Ints) -> Ints:
    # Unlike a cleared flag, a bytes buffer cannot be made writable again.
    return np.ndarray(array.shape, _INT64, array.tobytes())


def reduce_frozen(holder: object) -> tuple[Any, ...]:
    """A `__reduce__` that keeps arrays read-only, and spares each run their checks."""
    fields = dict(vars(holder))
    arrays = {name: field for name, field in fields.items() if isinstance(field, np.ndarray)}
    for name, array in arrays.items():
        fields[name] = (array.shape, array.tobytes())
    return _restored, (type(holder), fields, list(arrays))


def _restored(kind: type, fields: dict[str, Any], arrays: list[str]) -> object:
    holder: object = object.__new__(kind)
    vars(holder).update(fields)
    for name in arrays:
        shape, content = fields[name]
        vars(holder)[name] = np.ndarray(shape, np.int64, content)
    return holder
