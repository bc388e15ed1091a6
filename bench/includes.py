"""What merely including each umbrella header costs, beside <Eigen/Dense>. CXX names the compiler."""

import os
import statistics
import subprocess
from pathlib import Path

from support import best_seconds, check

INCLUDE = Path(__file__).resolve().parents[1] / "include"


def seconds(header: str) -> float:
    command = [os.environ.get("CXX", "g++"), "-std=c++20", "-fsyntax-only", f"-I{INCLUDE}",
               "-I/usr/include/eigen3", "-x", "c++", "-"]
    unit = f"#include <{header}>\n"
    return best_seconds(1, lambda: subprocess.run(command, input=unit, text=True, check=True))


def main() -> None:
    for umbrella in sorted(INCLUDE.glob("seisfield/*.hpp")):
        if umbrella.with_suffix("").is_dir():
            # In turns, so that a slow spell of the machine meets both.
            ratios = [seconds(f"seisfield/{umbrella.name}") / seconds("Eigen/Dense") for _ in range(3)]
            check(f"{umbrella.name} over Eigen/Dense", statistics.median(ratios), at_most=5)


if __name__ == "__main__":
    main()
