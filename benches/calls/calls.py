"""Writes to standard error the seconds that one call from Python takes: of the wheel of kernels.R, and of Numba."""

import sys
import timeit
from collections.abc import Callable
from typing import Any

import kernels
import numba
import numpy as np

CALLS = 200_000
VECTOR = np.arange(8.0)
CASES: dict[str, tuple[Callable[..., Any], Callable[..., Any], str]] = {
    "scalar": (kernels.logistic, lambda x: x * 3.7 * (1 - x), "f(0.25)"),
    "a vector": (kernels.first, lambda x: x[0], "f(x)"),
    "two vectors and their product": (kernels.dot, lambda x, y: (x * y).sum(), "f(x, x)"),
    "a vector in and out": (kernels.twice, lambda x: 2 * x, "f(x)"),
}

for name, (compiled, source, call) in CASES.items():
    peers = {"raot": compiled, "Numba": numba.njit(source), "Numba without the lock": numba.njit(source, nogil=True)}
    for peer, function in peers.items():
        variables = {"f": function, "x": VECTOR}
        np.testing.assert_array_equal(eval(call, variables), eval(call, {"f": source, "x": VECTOR}))
        seconds = min(timeit.repeat(call, globals=variables, number=CALLS, repeat=3)) / CALLS
        print(f"{name}: {peer}\t{seconds:g}", file=sys.stderr)
