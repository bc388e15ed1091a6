"""100 realizations of two properties on 100,000 elements and on a million."""

import support


def main() -> None:
    program = support.BIN / "bench-field"
    small, large = support.figures_of(program, 500, 200), support.figures_of(program, 1600, 625)
    support.check(f"A million elements take {large['seconds']:.3g} s; over a tenth as many",
                  large["seconds"] / small["seconds"], at_most=13)
    support.check("Memory for a million, in GB", large["megabytes"] / 1000, at_most=3)


if __name__ == "__main__":
    main()
