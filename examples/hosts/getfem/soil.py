"""The C library's soil at a solver's Gauss points. SEISFIELD_LIBRARY may give its path."""

import ctypes
import os
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
STATE_SIZE = 242

library = ctypes.CDLL(os.environ.get("SEISFIELD_LIBRARY", "libseisfield_c.so"))
library.seisfield_last_error.restype = ctypes.c_char_p


def call(name: str, *arguments: object) -> None:
    """Arrays go by their address, floats as doubles, and integers as int64_t."""
    def converted(value: object) -> object:
        if isinstance(value, np.ndarray):
            return value.ctypes.data_as(ctypes.c_void_p)
        if isinstance(value, float):
            return ctypes.c_double(value)
        return ctypes.c_int64(value) if isinstance(value, int) else value

    if getattr(library, name)(*map(converted, arguments)) != 0:
        raise ValueError(library.seisfield_last_error().decode())


class Soil:
    """Davidenkov's backbone (A, B, reference strain), with a shear modulus for each point."""

    def __init__(self, moduli: Array, shape: Sequence[float], poisson_ratio: float, beta: float) -> None:
        self.handle = ctypes.c_void_p()
        call("seisfield_soil_davidenkov", np.array([1.0, *shape]), np.array([poisson_ratio, beta, 0, 0, 0,
                                                                             0]), ctypes.byref(self.handle))
        self.points = np.column_stack([moduli, np.zeros_like(moduli)])
        self.states = np.zeros((len(moduli), STATE_SIZE))
        self.trials = self.states.copy()

    def __del__(self) -> None:
        library.seisfield_soil_free(self.handle)

    def trial(self, increments: Array, time_step: float) -> tuple[Array, Array]:
        """The stresses [point, i] and tangents [point, j, i] after strain increments from the last commit."""
        count = len(self.points)
        stresses, tangents = np.empty((count, 6)), np.empty((count, 6, 6))
        call("seisfield_soil_update", self.handle, float(time_step), self.points,
             np.ascontiguousarray(increments), stresses, tangents, count, self.states, self.trials,
             self.states.size)
        return stresses, tangents

    def commit(self) -> None:
        self.states, self.trials = self.trials, self.states

    def peak_strains(self) -> Array:
        return self.states[:, -1]
