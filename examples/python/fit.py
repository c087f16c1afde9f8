"""Calls examples/c/ridge.R from Python. First: raot build ../c/ridge.R --emit shared"""

import ctypes

import numpy as np


class Matrix(ctypes.Structure):
    _fields_ = [
        ("data", ctypes.POINTER(ctypes.c_double)),
        ("rows", ctypes.c_int64),
        ("cols", ctypes.c_int64),
        ("owner", ctypes.c_void_p),
    ]


class Fit(ctypes.Structure):
    _fields_ = [("beta", Matrix), ("rss", ctypes.c_double)]


library = ctypes.CDLL("./libridge.so")
library.ridge_fit.argtypes = [Matrix, Matrix, ctypes.c_double, ctypes.POINTER(Fit)]
library.ridge_last_error.restype = ctypes.c_char_p


def borrow(array: np.ndarray) -> Matrix:
    """The array must be float64 in column-major order, and outlive the call."""
    return Matrix(array.ctypes.data_as(ctypes.POINTER(ctypes.c_double)), *array.shape, None)


def ridge(X: np.ndarray, y: np.ndarray, penalty: float) -> tuple[np.ndarray, float]:
    X, y, fit = np.asfortranarray(X, float), np.asfortranarray(y, float).reshape(-1, 1), Fit()
    if library.ridge_fit(borrow(X), borrow(y), penalty, fit) != 0:
        raise ValueError(library.ridge_last_error().decode())
    beta = np.ctypeslib.as_array(fit.beta.data, (fit.beta.rows,)).copy()
    library.ridge_free(ctypes.byref(fit.beta))
    return beta, fit.rss


beta, rss = ridge(np.array([[1, 0], [1, 1], [1, 2], [1, 3]]), np.array([1, 3, 5, 8]), 0.1)
print(f"intercept {beta[0]:.3f}, slope {beta[1]:.3f}, rss {rss:.3f}")
