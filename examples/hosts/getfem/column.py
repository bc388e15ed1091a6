"""A column of bricks in GetFEM, under one or two components of outcrop motion."""

import argparse
from pathlib import Path
from typing import Any

import numpy as np

from ground import GRAVITY, Ground, read_motion
from soil import Soil


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("layers", type=Path,
                        help="thickness_m, vs_mps, density_kgm3; the last row is the half-space")
    parser.add_argument("motions", type=Path, nargs="+", help="time_s,acceleration_g, along x and then y")
    parser.add_argument("--reference-strain", type=float, default=5e-4)
    parser.add_argument("--beta", type=float, default=1e-3, help="s")
    parser.add_argument("--substeps", type=int, default=2)
    parser.add_argument("--out", type=Path, default=Path("surface.csv"))
    given = parser.parse_args()

    table: Any = np.genfromtxt(given.layers, delimiter=",", names=True)
    layers, rock = table[:-1], table[-1]
    if len(set(layers["density_kgm3"])) > 1 or len(given.motions) > 2:
        parser.error("this example takes one density for all layers, and at most two motions")
    density = layers["density_kgm3"][0]
    parts = np.ceil(250 * layers["thickness_m"] / layers["vs_mps"]).astype(
        int)  # ten to a wavelength at 25 Hz
    depths = np.cumsum([0, *np.repeat(layers["thickness_m"] / parts, parts)])
    ground = Ground([np.array([0.0, 1.0]), np.array([0.0, 1.0]), -depths[::-1]])
    vs = layers["vs_mps"][np.searchsorted(np.cumsum(layers["thickness_m"]), -ground.points()[:, 2])]
    soil = Soil(density * vs**2, (1.1, 0.39, given.reference_strain), 0.3, given.beta)

    records, steps = zip(*(read_motion(path, given.substeps) for path in given.motions))
    if not np.allclose(steps, steps[0]):
        parser.error("the motions have different time steps")
    outcrop = np.zeros((max(map(len, records)), 2))
    for axis, record in enumerate(records):
        outcrop[:len(record), axis] = record
    shaken = ground.shake(soil, density, rock["density_kgm3"] * rock["vs_mps"], outcrop, steps[0])
    np.savetxt(given.out,
               np.column_stack([steps[0] * np.arange(len(outcrop)), shaken.surface[:, 0] / GRAVITY]),
               delimiter=",", header="time_s,x_g,y_g", comments="")
    print(f"{np.mean(shaken.iterations):.2f} iterations a step, and at most {max(shaken.iterations)}; "
          f"peak strain {100 * soil.peak_strains().max():.3f}%")


if __name__ == "__main__":
    main()
