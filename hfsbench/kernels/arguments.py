"""Bring a caller's arguments to one array type, so that each kernel is compiled only once."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba import types
from numba.extending import intrinsic, overload, register_jitable
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int64]
Function = TypeVar("Function", bound=Callable[..., Any])

NO_SUCH_JOB = "a job is out of range: jobs are counted from 0"


def also_compiled(function: Function) -> Function:
    """Leave `function` plain Python, but let compiled code call it too."""
    return cast(Function, register_jitable(function))


def helper(function: Function) -> Function:
    """Compile `function` into its callers, with no reference counts: it may not allocate."""
    return cast(Function, register_jitable(_nrt=False)(function))


def inlined(function: Function) -> Function:
    """Paste `function` into its caller. Numba optimises a callee anew at each level of calls."""
    return cast(Function, numba.njit(inline="always")(function))


def integers(values: ArrayLike, dimensions: int) -> Ints:
    """`values` as a read-only, contiguous int64 array; not a copy if that can be avoided."""
    array = np.asarray(values)
    if array.size and array.dtype.kind not in "iu":
        raise TypeError(f"expected whole numbers, got an array of {array.dtype}")
    if array.shape == (0,):
        array = array.reshape((0,) * dimensions)
    if array.ndim != dimensions:
        raise ValueError(f"expected a {dimensions}-D array, got one of shape {array.shape}")
    result: Ints = np.ascontiguousarray(array, np.int64)
    if result.flags.writeable:
        result = result.view()
        result.flags.writeable = False
    return result


@overload(integers, strict=False)  # type: ignore[untyped-decorator]
def _compiled_integers(values: Any, dimensions: Any) -> Callable[..., Any] | None:
    if not isinstance(getattr(values, "dtype", None), types.Integer):
        return None
    if isinstance(values, types.Array) and values.dtype == types.int64 and values.layout == "C":
        return lambda values, dimensions: _read_only(values)
    return lambda values, dimensions: _read_only(np.asarray(values).astype(np.int64).copy())


@intrinsic  # type: ignore[untyped-decorator]
def _read_only(typing: Any, array: Any) -> Any:
    def same_array(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        context.nrt.incref(builder, array, arguments[0])
        return arguments[0]

    return array.copy(readonly=True)(array), same_array


@helper
def check_shop(times: Ints, machines: Ints) -> None:
    """Kernels do not check their indices, so whatever serves as one is checked beforehand."""
    if len(machines) != times.shape[1] or len(machines) == 0:
        raise ValueError("times needs one column per stage, and machines one count per stage")
    for count in machines:
        if count < 1:
            raise ValueError("each stage needs at least one machine")


@helper
def check_jobs(times: Ints, jobs: Ints) -> None:
    signs = 0
    for place in range(len(jobs)):  # With no comparison or early exit, this vectorises well.
        signs |= jobs[place] | len(times) - 1 - jobs[place]
    if signs < 0:
        raise IndexError(NO_SUCH_JOB)
