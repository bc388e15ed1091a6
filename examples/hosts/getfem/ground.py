"""Ground in GetFEM, shaken from below: Newmark's average acceleration, with Newton's method at each step."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import getfem
import numpy as np

from soil import Array, Soil

GRAVITY = 9.80665
# The library's six components from a gradient. The last axis of the mesh is vertical.
COMPONENTS = ((1, 1), (2, 2), (3, 3), (1, 2), (2, 3), (3, 1))


@dataclass
class Shaken:
    surface: Array  # [step, node of the surface, horizontal axis], m/s2
    iterations: list[int]


def read_motion(path: Path, substeps: int) -> tuple[Array, float]:
    """Accelerations in m/s2 and their step, from time_s,acceleration_g, interpolated by Fourier series."""
    times, values = np.loadtxt(path, delimiter=",", skiprows=1, unpack=True)
    fine = np.fft.irfft(np.fft.rfft(values, 2 * len(values)), 2 * len(values) * substeps) * substeps
    return GRAVITY * fine[:len(values) * substeps], float(times[1] - times[0]) / substeps


class Ground:
    """A box on a grid. Opposite sides move together, and the base cannot rise but lets shear waves leave."""

    def __init__(self, edges: Sequence[Array]) -> None:
        getfem.util_trace_level(0)
        self.axes = len(edges)
        mesh = getfem.Mesh("cartesian", *edges)
        self.base = 1
        mesh.set_region(self.base, mesh.outer_faces_with_direction(-np.eye(self.axes)[-1], 0.01))
        self.space = getfem.MeshFem(mesh, self.axes)
        self.space.set_classical_fem(1)
        self.rule = getfem.MeshIm(mesh, 3)
        self.tie_sides(edges)
        self.model = getfem.Model("real")
        self.model.add_fem_variable("u", self.space)
        self.tensors = getfem.MeshImData(self.rule, -1, [6])
        self.model.add_im_data("stress", self.tensors)
        self.model.add_im_data("tangent", getfem.MeshImData(self.rule, -1, [6, 6]))
        for name, field, shear in (("Strain", "u", 0.5), ("Work", "Test_u", 1), ("Change", "Test2_u", 0.5)):
            self.model.add_macro(name, "[" + ", ".join(
                "0" if max(i, j) > self.axes else f"Grad_{field}({i},{j})" if i == j
                else f"{shear}*(Grad_{field}({i},{j}) + Grad_{field}({j},{i}))" for i, j in COMPONENTS) + "]")

    def tie_sides(self, edges: Sequence[Array]) -> None:
        places = self.space.basic_dof_nodes().T.copy()
        for axis, edge in enumerate(edges[:-1]):
            places[np.isclose(places[:, axis], edge[-1]), axis] = edge[0]
        keys = np.column_stack([places.round(9), np.arange(len(places)) % self.axes])
        free = np.flatnonzero(~(np.isclose(places[:, -1], edges[-1][0]) & (keys[:, -1] == self.axes - 1)))
        kept, first, owner = np.unique(keys[free], axis=0, return_index=True, return_inverse=True)
        reduction = getfem.Spmat("empty", len(kept), len(places))
        extension = getfem.Spmat("empty", len(places), len(kept))
        for number, dof in enumerate(free[first]):
            reduction[number, int(dof)] = 1
        for dof, number in zip(free, owner.ravel()):
            extension[int(dof), int(number)] = 1
        self.space.reduction_matrices(reduction, extension)
        self.direction = kept[:, -1].astype(int)
        on_surface = np.isclose(kept[:, -2], edges[-1][-1])
        self.surface = np.column_stack([np.flatnonzero(on_surface & (self.direction == axis))
                                        for axis in range(self.axes - 1)])

    def points(self) -> Array:
        """The Gauss points, a row each."""
        layout = getfem.MeshImData(self.rule, -1, [self.axes])
        return np.reshape(self.model.interpolation("X", layout), (-1, self.axes))

    def assemble(self, order: int, expression: str, region: int = -1) -> Any:
        return getfem.asm_generic(self.rule, order, expression, region, self.model)

    def shake(self, soil: Soil, density: float, impedance: float, outcrop: Array, dt: float) -> Shaken:
        """`outcrop` is [step, horizontal axis]. Motion is relative to it. `impedance` is the half-space's."""
        lumped = self.assemble(2, f"{density} * Test_u.Test2_u").mult(np.ones(len(self.direction)))
        mass = getfem.Spmat("diag", lumped)
        dashpot = self.assemble(2, f"{impedance} * Test_u.Test2_u", self.base)
        inertia = getfem.Spmat("add", mass * (4 / dt**2), dashpot * (2 / dt))
        rigid = np.column_stack([self.direction == axis for axis in range(self.axes - 1)]).astype(float)
        tolerance = 1e-8 * float(np.linalg.norm(lumped)) * GRAVITY
        velocity, acceleration = np.zeros(len(rigid)), -rigid @ outcrop[0]
        result = Shaken(np.zeros((len(outcrop), *self.surface.shape)), [])
        for step in range(1, len(outcrop)):
            load = mass.mult(4 / dt * velocity + acceleration -
                             rigid @ outcrop[step]) + dashpot.mult(velocity)
            moved, count = self.balance(soil, inertia, load, dt, tolerance)
            soil.commit()
            acceleration = 4 / dt**2 * moved - 4 / dt * velocity - acceleration
            velocity = 2 / dt * moved - velocity
            result.surface[step] = acceleration[self.surface] + outcrop[step]
            result.iterations.append(count)
        return result

    def balance(self, soil: Soil, inertia: Any, load: Array, dt: float,
                tolerance: float) -> tuple[Array, int]:
        """The step's displacement, and the number of linear solutions that it took."""
        moved = np.zeros_like(load)
        for count in range(30):
            self.model.set_variable("u", moved)
            strains = np.reshape(self.model.interpolation("Strain", self.tensors), (-1, 6))
            stresses, tangents = soil.trial(strains, dt)
            self.model.set_variable("stress", stresses.ravel())
            residual = load - inertia.mult(moved) - self.assemble(1, "stress.Work")
            if np.linalg.norm(residual) <= tolerance:
                return moved, count
            self.model.set_variable("tangent", tangents.ravel())
            stiffness = getfem.Spmat("add", inertia, self.assemble(2, "(tangent * Change).Work"))
            moved = moved + np.linalg.solve(stiffness.full(), residual)  # a larger mesh wants a sparse solver
        raise RuntimeError("Newton's method did not converge")
