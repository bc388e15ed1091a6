"""What merely including each umbrella header costs, beside <Eigen/Dense>. CXX names the compiler."""

import os
import subprocess
from pathlib import Path

from support import best_seconds, check

INCLUDE = Path(__file__).resolve().parents[1] / "include"


def seconds(header: str) -> float:
    command = [os.environ.get("CXX", "g++"), "-std=c++20", "-fsyntax-only", f"-I{INCLUDE}",
               "-I/usr/include/eigen3", "-x", "c++", "-"]
    unit = f"#include <{header}>\n"
    return best_seconds(2, lambda: subprocess.run(command, input=unit, text=True, check=True))


def main() -> None:
    eigen = seconds("Eigen/Dense")
    print(f"Eigen/Dense: {eigen:.2f} s")
    for umbrella in sorted(INCLUDE.glob("seisfield/*.hpp")):
        if umbrella.with_suffix("").is_dir():
            ratio = seconds(f"seisfield/{umbrella.name}") / eigen
            check(f"{umbrella.name} over Eigen/Dense", ratio, at_most=5)


if __name__ == "__main__":
    main()
