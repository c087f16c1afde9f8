"""Handles, each with the package's functions as its methods."""

from typing import NoReturn, Self

from ._native import _close_handle, _open_handle


class Handle:
    """A model's variables and random stream, which any thread may use, one at a time."""

    def __init__(self) -> None:
        self._capsule, functions = _open_handle()
        vars(self).update(functions)

    def close(self) -> None:
        """Frees the variables now, which otherwise happens when nothing refers to the handle."""
        _close_handle(self._capsule)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a handle cannot be pickled or copied; make one in the process that uses it")
