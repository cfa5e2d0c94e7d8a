"""How far certificates and `--all` reach: make and check them for the rows of an expected.csv.

    python experiments/benchmarks/certificates.py FOLDER [--match 'regulatory/*.aeon']

Times are CPU seconds, with the method `sat`. The exit status is 1 if a certificate is rejected.
"""

import argparse
import csv
import fnmatch
import json
import sys
import tempfile
import time
import warnings
from pathlib import Path

import pandas as pd

import doctexp
from doctexp.core.files import write_text
from doctexp.exact.certificates.checking import verify_certificate


def timed(function, *arguments, **options):
    started = time.process_time()
    return function(*arguments, **options), round(time.process_time() - started, 3)


def measure(folder, known, time_limit, scratch):
    with warnings.catch_warnings(action="ignore"):
        instance = doctexp.read(folder / known["file"])
    options = {"method": "sat", "problem": known["problem"] or None, "time_limit": time_limit}
    result, making = timed(doctexp.solve, instance, certificate=scratch, **options)
    verdict, checking = timed(verify_certificate, instance, scratch)
    if not verdict or (
        verdict.status == "optimal" and known["optimum"] not in ("", str(verdict.weight))
    ):
        sys.exit(f"{known['file']}: {verdict}")
    row = {"instance": known["file"], "problem": known["problem"], "n": instance.n, "m": instance.m}
    if result.stopped:
        return row | {"evidence": "time limit"}
    listed, listing = timed(doctexp.solve, instance, all=True, **options)
    return row | {
        "evidence": "drat" if json.loads(scratch.read_text())["refutation"] else "packing",
        "optimum": verdict.weight,
        "bytes": scratch.stat().st_size,
        "making_seconds": making,
        "checking_seconds": checking,
        "covers_listed": len(listed.covers),
        "all_seconds": None if listed.stopped else listing,
    }


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--match", default="*.aeon", metavar="GLOB", help="default: *.aeon")
    parser.add_argument("--time-limit", type=float, default=10, metavar="S")
    results = Path(__file__).resolve().parents[2] / "results"
    parser.add_argument("--out", type=Path, default=results / "certificates.csv")
    arguments = parser.parse_args()
    expected = (arguments.folder / "expected.csv").read_text("utf-8-sig").splitlines()
    with tempfile.TemporaryDirectory() as scratch:
        table = pd.DataFrame(
            measure(arguments.folder, known, arguments.time_limit, Path(scratch, "proof.json"))
            for known in csv.DictReader(expected)
            if fnmatch.fnmatch(known["file"], arguments.match)
        ).convert_dtypes()
    if table.empty:
        sys.exit("no instance matches")
    write_text(arguments.out, table.to_csv(index=False, lineterminator="\n"))
    print(table["evidence"].value_counts().to_string())
    print(table.select_dtypes("number").agg(["count", "sum", "max"]).T.to_string())


if __name__ == "__main__":
    main()
