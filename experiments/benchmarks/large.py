"""Bound and cover of `auto` against time on large networks, beside another source folder.

    python experiments/benchmarks/large.py DATA/signed [--beside CHECKOUT] [--without ENGINE ...]

The folder has an expected.csv with the columns file and problem. Each run is a fresh process with
one thread and compiled code loaded; the figures for 10 s are read from the course of the same run.
`--generated` adds seeded instances, and `--without` runs the ablation.
"""

import argparse
import csv
import fnmatch
import io
import json
import os
import random
import subprocess
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def dense_with_strays(doctexp, n=2000, p=0.2, k=70):
    """An acyclic order, and k vertices joined at random both ways: the optimum is at most k."""
    rng = random.Random(0)
    pairs = ((u, v) for u in range(n) for v in range(n) if u != v)
    arcs = [(u, v) for u, v in pairs if (u < v or u >= n - k) and rng.random() < p]
    return doctexp.Instance.from_arcs(arcs), "dfvs"


def random_signed(doctexp, n, m, most_weight=1):
    rng = random.Random(n)
    arcs = [(rng.randrange(n), rng.randrange(n), rng.randrange(2)) for _ in range(m)]
    weights = {v: rng.randint(1, most_weight) for v in range(n)}
    return doctexp.Instance.from_arcs(arcs, vertices=range(n), weights=weights), None


GENERATED = {
    "dense": dense_with_strays,
    "million": lambda doctexp: random_signed(doctexp, 250_000, 1_000_000),
    "weighted": lambda doctexp: random_signed(doctexp, 70, 700, most_weight=1000),
}


def solve_one(task):
    """Runs in the child, with whichever doctexp is on its path."""
    import doctexp.bounds.compiled
    from doctexp.exact.engines import portfolio

    warnings.simplefilter("ignore", doctexp.InputWarning)
    if task["without"]:
        portfolio.ENGINES.remove(task["without"])
    if task["file"] in GENERATED:
        instance, problem = GENERATED[task["file"]](doctexp)
    else:
        instance, problem = doctexp.read(Path(task["folder"], task["file"])), task["problem"]
    course, started = [], time.perf_counter()
    result = doctexp.solve(
        instance,
        problem=problem or None,
        time_limit=task["limit"],
        threads=task["threads"],
        progress=lambda bound, weight: course.append(
            (time.perf_counter() - started, bound, weight)
        ),
    )
    course.append((time.perf_counter() - started, result.lower_bound, result.weight))
    peak = Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
    print(json.dumps({"n": instance.n, "m": instance.m, "peak": int(peak), "course": course}))


def measure(task):
    command = [sys.executable, "-P", __file__, "--task", json.dumps(task)]
    environment = {**os.environ, "PYTHONPATH": task["source"]}
    outcome = json.loads(subprocess.check_output(command, env=environment))
    course = outcome["course"]
    early = [point for point in course if point[0] <= 10] or [(0, 0, None)]
    row = {
        "instance": task["file"],
        "n": outcome["n"],
        "m": outcome["m"],
        "run": task["name"],
        "threads": task["threads"],
        "limit": task["limit"],
        "bound_10s": early[-1][1],
        "cover_10s": early[-1][2],
        "bound": course[-1][1],
        "cover": course[-1][2],
        "seconds": round(course[-1][0], 2),
        "peak_mib": outcome["peak"] // 1024,
    }
    print(*row.values(), file=sys.stderr)
    return row, course


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--match", nargs="*", default=["*"], metavar="GLOB")
    parser.add_argument("--generated", nargs="+", default=[], choices=GENERATED)
    parser.add_argument("--beside", type=Path, metavar="CHECKOUT")
    parser.add_argument("--without", nargs="+", default=[], metavar="ENGINE")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--out", type=Path, default=ROOT / "results" / "large.csv")
    arguments = parser.parse_args()
    with (arguments.folder / "expected.csv").open(encoding="utf-8") as file:
        instances = [
            {"file": row["file"], "problem": row["problem"]}
            for row in csv.DictReader(file)
            if any(fnmatch.fnmatch(f"{row['file']}:{row['problem']}", p) for p in arguments.match)
        ]
    instances += [{"file": name, "problem": None} for name in arguments.generated]
    runs = [("auto", ROOT, None), *((f"without {e}", ROOT, e) for e in arguments.without)]
    runs += [("beside", arguments.beside.resolve(), None)] if arguments.beside else []
    common = {
        "folder": str(arguments.folder),
        "limit": arguments.time_limit,
        "threads": arguments.threads,
    }
    tasks = [
        {**common, **instance, "name": name, "source": str(source), "without": without}
        for instance in instances
        for name, source, without in runs
    ]
    with ThreadPoolExecutor(arguments.jobs) as pool:
        measured = list(pool.map(measure, tasks))
    beside = {row["instance"]: row["bound"] for row, _ in measured if row["run"] == "beside"}
    for row, course in measured if beside else ():
        reached = (seconds for seconds, bound, _ in course if bound >= beside[row["instance"]])
        row["seconds_to_bound_of_beside"] = next((round(s, 2) for s in reached), None)
    table = io.StringIO()
    writer = csv.DictWriter(table, measured[0][0], lineterminator="\n")
    writer.writeheader()
    writer.writerows(row for row, _ in measured)
    arguments.out.write_text(table.getvalue(), encoding="utf-8")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--task"]:
        solve_one(json.loads(sys.argv[2]))
    else:
        main()
