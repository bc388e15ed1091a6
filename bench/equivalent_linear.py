"""Equivalent-linear analysis beside pystrata's, at ten iterations each. pystrata's set-up is not timed."""

import tempfile
from pathlib import Path

import support


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        figures = support.ours("equivalent_linear", folder)
        layers, samples = (support.rows_of(Path(folder, name)) for name in ("profile.csv", "motion.csv"))
    case = "16 layers x 16,384 points x 10 iterations"
    pystrata = support.python_peer("pystrata")
    if not pystrata:
        support.compare(case, figures["seconds"], "pystrata", None, 10)
        return

    motion = pystrata.motion.TimeSeriesMotion("", "", samples[1][0], [row[1] for row in samples], 16384)
    weight = pystrata.motion.GRAVITY / 1000  # kN per kg
    strains = [10 ** (i / 40 - 6) for i in range(181)]
    site = pystrata.site.Profile([
        pystrata.site.Layer(
            pystrata.site.DarendeliSoilType(density * weight, "", 15, 1, 101.325, strains=strains)
            if thickness else pystrata.site.SoilType("", density * weight, None, damping), thickness, vs)
        for thickness, vs, density, damping in layers])
    base = site.location("outcrop", index=-1)

    converging = pystrata.propagation.EquivalentLinearCalculator(tolerance=-1e9, max_iterations=30)
    converging(motion, site, base)  # this also compiles
    pga = motion.calc_peak(converging.calc_accel_tf(base, site.location("within", index=0)))
    timed = pystrata.propagation.EquivalentLinearCalculator(tolerance=-1e9, max_iterations=10)
    seconds = support.best_seconds(3, lambda: timed(motion, site, base))
    support.compare(case, figures["seconds"], "pystrata", seconds, 10)
    support.check("Relative difference of the converged PGA", abs(figures["converged_pga_g"] / pga - 1),
                  at_most=5e-3)


if __name__ == "__main__":
    main()
