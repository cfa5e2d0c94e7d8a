"""What ten times the vertices cost `fpt --restricted branch` at fixed k, on planted instances.

    python experiments/benchmarks/fpt_scaling.py [--sizes 100 1000 10000] [--optima 2 3 5]

Times are CPU seconds at budget k = optimum. `growth` compares the total over the seeds with that of
the size before.
"""

import argparse
import itertools
import time
from pathlib import Path

import pandas as pd

import doctexp
from doctexp.core.files import write_text

RESULTS = Path(__file__).resolve().parents[2] / "results"


def seconds(n, optimum, seed):
    instance = doctexp.generate("planted", n=n, optimum=optimum, seed=seed)
    started = time.process_time()
    result = doctexp.solve(instance, "fpt", restricted="branch", budget=optimum)
    assert optimum <= result.weight <= 2 * optimum
    return time.process_time() - started


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sizes", type=int, nargs="+", default=[100, 1000, 10_000])
    parser.add_argument("--optima", type=int, nargs="+", default=[2, 3, 5])
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--out", type=Path, default=RESULTS / "fpt_scaling.csv")
    arguments = parser.parse_args()
    seconds(10, 1, 0)  # Imports are not part of the time.
    rows = []
    for optimum, n in itertools.product(arguments.optima, arguments.sizes):
        times = [seconds(n, optimum, seed) for seed in range(arguments.seeds)]
        rows.append((optimum, n, len(times), sum(times), max(times)))
    table = pd.DataFrame(rows, columns=["optimum", "n", "seeds", "seconds", "slowest"])
    table["growth"] = table.seconds / table.groupby("optimum").seconds.shift()
    write_text(arguments.out, table.round(3).to_csv(index=False, lineterminator="\n"))
    print(table.round(3).to_string(index=False, na_rep=""))


if __name__ == "__main__":
    main()
