"""The C++ contestants, through ctypes."""

import ctypes
from typing import Any

import numpy as np

Array = Any  # numpy's, which mypy runs without


def _argument(value: Any) -> Any:
    return (
        ctypes.c_void_p(value.ctypes.data)
        if isinstance(value, np.ndarray)
        else ctypes.c_ssize_t(value)
    )


class Library:
    def __init__(self, path: str) -> None:
        self.functions = ctypes.CDLL(path)
        self.functions.versions.restype = ctypes.c_char_p
        self.functions.run.restype = ctypes.c_void_p

    def call(self, name: str, *arguments: Any) -> Any:
        function = getattr(self.functions, name)
        function.restype = ctypes.c_ssize_t
        return function(*map(_argument, arguments))

    def versions(self) -> str:
        return str(self.functions.versions().decode())


class Contestant:
    """A prepared job. Calling it gives a view of its result, one row per mode or derivative."""

    def __init__(
        self, library: Library, name: str, shape: tuple[int, ...], *arguments: Any
    ) -> None:
        self.functions = library.functions
        self.arguments = arguments  # the C++ side refers to the arrays
        self.handle = ctypes.c_void_p(library.call(name, *arguments))
        self.shape = shape
        self.buffer = ctypes.c_double * int(np.prod(shape))

    def __call__(self) -> Array:
        address = self.functions.run(self.handle, False)
        return np.ndarray(self.shape, buffer=self.buffer.from_address(address))

    def in_place(self) -> None:
        self.functions.run(self.handle, True)

    def __del__(self) -> None:
        self.functions.retire(self.handle)
