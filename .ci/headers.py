"""Compiles each file named on standard input by itself, and checks that includes run only downward.

Usage: headers.py JOBS SCRATCH_FOLDER COMPILER FLAGS...

Parsing the same includes again would take nine tenths of the time. So files that reach the same parts of
Eigen and Boost share a precompiled header of just those parts, and one unit checks a chain of files, each of
which includes all before it. None is given anything that it does not include.
"""

import functools
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

FLOORS = {"core": 1, "kernels": 2, "soil": 2, "signal": 2, "reliability": 2, "fields": 3, "estimation": 3,
          "response": 3, "io": 3, "velocity": 4, "ground": 4, "motion": 4, "external": 5}


@functools.cache
def includes(file: str) -> list[str]:
    """Our files by their paths, and others as they are spelled."""
    names = re.findall(r'^#include [<"](.+?)[>"]', Path(file).read_text(encoding="utf-8"), re.MULTILINE)
    roots = [Path("include"), Path(file).parent, Path("examples")]
    return [next((str(root / name) for root in roots if (root / name).is_file()), name) for name in names]


@functools.cache
def reached(file: str) -> frozenset[str]:
    """The file, and all that it includes, directly or through our other files."""
    inner = includes(file) if Path(file).is_file() else []
    return frozenset([file]).union(*map(reached, inner))


def folder(header: str) -> str:
    parts = Path(header).parts
    return parts[2].removesuffix(".hpp") if parts[0] == "include" else ""


def wrong_way_includes(header: str) -> list[str]:
    own = folder(header)
    return [f"{header}: {own}/ may not include {name}" for name in includes(header)
            if own in FLOORS and (other := folder(name)) != own
            and (other == "io" or FLOORS.get(other, 0) >= FLOORS[own])]


def heavy_parts(file: str) -> tuple[str, ...]:
    heavy = re.compile(r"Eigen/|boost/math/special_functions/(bessel|erf)")
    return tuple(sorted(name for name in reached(file) if heavy.match(name)))


def chains(files: list[str]) -> list[list[str]]:
    """Covers the files with few chains, by augmenting paths."""
    after: dict[str, str] = {}

    def link(file: str, tried: set[str]) -> bool:
        included = reached(file).intersection(files) - {file}
        for inner in sorted(included, key=lambda name: (-len(reached(name)), name)):
            if inner not in tried and heavy_parts(inner) == heavy_parts(file):
                tried.add(inner)
                if inner not in after or link(after[inner], tried):
                    after[inner] = file
                    return True
        return False

    def chain_from(file: str) -> list[str]:
        return [file, *(chain_from(after[file]) if file in after else [])]

    starts = [file for file in files if not link(file, set())]
    return [chain_from(file) for file in starts]


def main() -> int:
    jobs, scratch, *compiler = sys.argv[1:]
    # An umbrella holds only includes, and clang-tidy's unit shows that they compile together.
    files = [file for file in sys.stdin.read().split() if not Path(file).with_suffix("").is_dir()]
    faults = [fault for file in files for fault in wrong_way_includes(file)]
    groups = sorted({heavy_parts(file) for file in files})

    def precompile(parts: tuple[str, ...]) -> str:
        source = Path(scratch, f"{groups.index(parts)}.hpp")
        source.write_text("".join(f"#include <{name}>\n" for name in parts))
        output = f"{source}.pch"
        subprocess.run([*compiler, "-fpch-instantiate-templates", str(source), "-o", output], check=True)
        return output

    def compiles(chain: list[str]) -> bool:
        unit = "".join(f'#include "{Path(file).resolve()}"\n' for file in chain)
        command = [*compiler, "-include-pch", precompiled[heavy_parts(chain[0])], "-x", "c++-header", "-",
                   "-o", os.devnull]
        return subprocess.run(command, input=unit, text=True, check=False).returncode == 0

    units = chains(files)
    with ThreadPoolExecutor(int(jobs)) as pool:
        precompiled = dict(zip(groups, pool.map(precompile, groups)))
        faults += [f"one of these does not compile alone: {' '.join(chain)}"
                   for chain, passed in zip(units, pool.map(compiles, units)) if not passed]
    print(*faults, f"{len(files)} files in {len(units)} units, {len(faults)} faults", sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
