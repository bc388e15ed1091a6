"""A study of 10 motions x 30 profiles with random curves beside pystrata's, on the same draws.

pystrata's time leaves out the drawing of profiles and curves. Ours includes it.
"""

import math
import statistics
import tempfile
from itertools import groupby
from pathlib import Path
from types import ModuleType
from typing import Any

import support

STRAINS = 60


def peer_site(pystrata: ModuleType, rows: list[list[float]]) -> Any:
    weight = pystrata.motion.GRAVITY / 1000  # kN per kg
    layers = []
    for first in range(0, len(rows), STRAINS):
        _, thickness, vs, density, strain, ratio, damping = zip(*rows[first:first + STRAINS])
        soil = pystrata.site.SoilType("", density[0] * weight,
                                      pystrata.site.ModulusReductionCurve("", strain, ratio),
                                      pystrata.site.DampingCurve("", strain, damping))
        layers.append(pystrata.site.Layer(soil, thickness[0], vs[0]))
    rock = pystrata.site.Layer(pystrata.site.SoilType("", 2300 * weight, None, 0.01), 0, 900)
    return pystrata.site.Profile([*layers, rock])


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        figures = support.ours("study", folder)
        layers = support.rows_of(Path(folder, "layers.csv"))
        ours = support.rows_of(Path(folder, "amplification.csv"))
        records = [support.rows_of(Path(folder, f"motion{i}.csv")) for i in range(10)]
    case = "10 motions x 30 profiles with random curves"
    pystrata = support.python_peer("pystrata")
    if not pystrata:
        support.compare(case, figures["seconds"], "pystrata", None, 20)
        support.check("Gain from two threads", figures["seconds"] / figures["two_threads_seconds"],
                      at_least=1.8)
        return

    sites = [peer_site(pystrata, list(rows)) for _, rows in groupby(layers, key=lambda row: row[0])]
    motions = [pystrata.motion.TimeSeriesMotion("", "", rows[1][0], [row[1] for row in rows], 8192)
               for rows in records]
    frequencies = [1 / row[0] for row in ours]
    calculator = pystrata.propagation.EquivalentLinearCalculator()

    def surface_spectrum(motion: Any, site: Any) -> Any:
        base = site.location("outcrop", index=-1)
        calculator(motion, site, base)
        transfer = calculator.calc_accel_tf(base, site.location("within", index=0))
        return motion.calc_osc_accels(frequencies, 0.05, transfer)

    surface_spectrum(motions[0], sites[0])  # this compiles

    def study() -> None:
        for motion in motions:
            motion.calc_osc_accels(frequencies, 0.05)
            for site in sites:
                surface_spectrum(motion, site)

    # In turns, since a shared host changes its speed within a minute.
    rounds = [(support.best_seconds(1, study), support.ours("study")) for _ in range(3)]
    one, two = (min(times[name] for _, times in rounds) for name in ("seconds", "two_threads_seconds"))
    support.compare(case, one, "pystrata", min(seconds for seconds, _ in rounds), 20)
    support.check("Gain from two threads", one / two, at_least=1.8)

    calculator = pystrata.propagation.EquivalentLinearCalculator(tolerance=-1e9, max_iterations=100)
    ratios = [
        surface_spectrum(motions[0], site) / motions[0].calc_osc_accels(frequencies, 0.05) for site in sites
    ]
    logarithms = [[math.log(ratio[j]) for ratio in ratios] for j in range(len(ours))]
    support.check(
        "Converged under one motion, largest difference in ln median",
        max(abs(statistics.mean(theirs) - math.log(row[1])) for theirs, row in zip(logarithms, ours)),
        at_most=0.02)
    support.check("Largest difference in sigma_ln",
                  max(abs(statistics.stdev(theirs) - row[2]) for theirs, row in zip(logarithms, ours)),
                  at_most=0.01)


if __name__ == "__main__":
    main()
