"""A plane-strain section in GetFEM, 60 m wide and 20 m deep, whose Vs comes from seisfield-field."""

import argparse
from pathlib import Path

import numpy as np

from ground import GRAVITY, Ground, read_motion
from soil import Soil

DENSITY, ROCK_IMPEDANCE = 1900, 2200 * 800


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=Path,
                        help="write the Gauss points here, for seisfield-field --targets")
    parser.add_argument("--vs", type=Path, help="its realizations.npy, whose first property is Vs in m/s")
    parser.add_argument("--realization", type=int, default=0)
    parser.add_argument("--motion", type=Path, help="outcrop motion, as time_s,acceleration_g")
    parser.add_argument("--out", type=Path, default=Path("surface.csv"))
    given = parser.parse_args()

    across = np.linspace(0, 60, 13)
    ground = Ground([across, np.linspace(-20, 0, 17)])
    if given.points:
        np.savetxt(given.points, ground.points() * [1, -1], delimiter=",", header="x,depth", comments="")
        return
    if not (given.vs and given.motion):
        parser.error("give --points, or else --vs and --motion")
    vs = np.load(given.vs)[given.realization, 0]
    if len(vs) != len(ground.points()):
        parser.error(f"{given.vs} is not of this section's Gauss points")
    soil = Soil(DENSITY * vs**2, (1.1, 0.39, 5e-4), 0.3, 1e-3)
    outcrop, dt = read_motion(given.motion, 1)
    shaken = ground.shake(soil, DENSITY, ROCK_IMPEDANCE, outcrop[:, None], dt)
    surface = shaken.surface[:, :, 0] / GRAVITY
    np.savetxt(given.out, np.column_stack([dt * np.arange(len(outcrop)), surface]), delimiter=",",
               comments="", header=",".join(["time_s", *(f"x{x:g}_g" for x in across[:-1])]))
    peaks = np.abs(surface).max(axis=0)
    print(f"PGA runs from {peaks.min():.4f} to {peaks.max():.4f} g along the surface; "
          f"{np.mean(shaken.iterations):.2f} iterations a step")


if __name__ == "__main__":
    main()
