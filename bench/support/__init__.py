"""What the benchmark scripts share. Import it before any peer: it holds their libraries to one thread."""

import csv
import importlib
import os
import shutil
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from types import ModuleType

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS", "OPENTURNS_NUM_THREADS"):
    os.environ[variable] = "1"

BIN = Path(os.environ.get("SEISFIELD_BIN", Path(__file__).resolve().parents[2] / "build" / "bin"))


def figures_of(*command: object) -> dict[str, float]:
    """Runs a command, and reads its "name value" lines."""
    output = subprocess.run([str(word) for word in command], check=True, stdout=subprocess.PIPE, text=True)
    figures = {}
    for line in output.stdout.splitlines():
        name, _, value = line.strip().rpartition(" ")
        try:
            figures[name] = float(value)
        except ValueError:
            continue
    return figures


def ours(name: str, *arguments: object) -> dict[str, float]:
    """The figures that the program bench-NAME prints."""
    return figures_of(BIN / f"bench-{name}", *arguments)


def rows_of(path: Path) -> list[list[float]]:
    """The numbers of a table, without its header."""
    with path.open(encoding="utf-8") as file:
        return [[float(cell) for cell in row] for row in list(csv.reader(file))[1:]]


def python_peer(name: str) -> ModuleType | None:
    """The module, or None after saying that it is not installed."""
    try:
        return importlib.import_module(name)
    except ImportError as error:
        print(f"{name} is not installed ({error}), so there is no ratio to it")
        return None


def r_peer(package: str) -> str | None:
    """The version of an R package, or None after saying that it is not installed."""
    if shutil.which("Rscript"):
        query = ["Rscript", "-e", f"cat(format(packageVersion('{package}')))"]
        answer = subprocess.run(query, capture_output=True, text=True, check=False)
        if answer.returncode == 0:
            return answer.stdout
    print(f"the R package {package} is not installed, so there is no ratio to it")
    return None


def best_seconds(repeats: int, work: Callable[[], object]) -> float:
    """The shortest of several runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def compare(case: str, seconds: float, peer: str, peer_seconds: float | None, target: float) -> None:
    """Prints our time beside the peer's, and the ratio beside its target."""
    if peer_seconds is None:
        print(f"{case}: {seconds:.3g} s; {peer} was not run")
        return
    ratio = peer_seconds / seconds
    print(f"{case}: {seconds:.3g} s; {peer}: {peer_seconds:.3g} s; {ratio:.1f} times as fast "
          f"(target {target:g}: {'met' if ratio >= target else 'MISSED'})")


def check(case: str, value: float, *, at_least: float | None = None, at_most: float | None = None) -> None:
    """Prints any other figure beside its bound."""
    met = (at_least is None or value >= at_least) and (at_most is None or value <= at_most)
    bounds = [f"{words} {bound:g}" for words, bound in (("at least", at_least), ("at most", at_most))
              if bound is not None]
    print(f"{case}: {value:.3g} (target {' and '.join(bounds)}: {'met' if met else 'MISSED'})")
