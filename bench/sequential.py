"""Conditional sequential simulation beside gstat: 300 data, an exponential kernel and 30 neighbours.

Both sides include their set-up and keep every realization. `--without-peer` skips gstat, which takes minutes.
"""

import sys

import support

GSTAT = """
suppressMessages({library(sp); library(gstat)})
n <- as.integer(commandArgs(TRUE))
set.seed(1)
corner <- 10 * (n[1:2] - 1)
data <- data.frame(x = runif(300, 0, corner[1]), y = runif(300, 0, corner[2]), z = rnorm(300))
coordinates(data) <- ~x + y
grid <- expand.grid(x = seq(0, corner[1], 10), y = seq(0, corner[2], 10))
gridded(grid) <- ~x + y
model <- vgm(1, "Exp", corner[1] / 10)
time <- system.time(krige(z ~ 1, data, grid, model, beta = 0, nmax = 30, nsim = n[3], debug.level = 0))
writeLines(paste("seconds", time[["elapsed"]]))
"""


def main() -> None:
    version = None if "--without-peer" in sys.argv else support.r_peer("gstat")
    for columns, rows, count, repeats, target in ((100, 50, 1000, 10, 50), (1000, 500, 10, 5, 15)):
        case = f"{columns} x {rows} cells, {count} realizations"
        one = support.ours("sequential", columns, rows, count, 1, repeats)
        two = support.ours("sequential", columns, rows, count, 2, repeats)
        command = ("Rscript", "-e", GSTAT, columns, rows, count)
        peer = support.figures_of(*command)["seconds"] if version else None
        support.compare(case, one["seconds"], f"gstat {version or ''}", peer, target)
        support.check(f"{case}, gain from two threads", one["seconds"] / two["seconds"], at_least=1.7)
    support.check("Memory of the larger case, MB", one["megabytes"], at_most=500)
    tenth = support.ours("sequential", 316, 158, 10, 1, 4)
    support.check("Time for ten times the cells", one["seconds"] / tenth["seconds"], at_most=13)


if __name__ == "__main__":
    main()
