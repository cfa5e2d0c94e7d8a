"""Users' code, good and bad. Tests copy this file to the folder of an experiment."""

import ctypes
import os
import random
import subprocess
import sys
import time
from pathlib import Path

import doctexp

SLEEPER = "import os, time; os.fork() and os._exit(0); os.setsid(); {}; time.sleep(600)"
NOTE_PID = "open('pids', 'a').write(f'{os.getpid()}\\n')"


def note(name, value):
    with Path(name).open("a") as file:
        print(value, file=file)


def start_family():
    """A child, and a grandchild that detaches itself as a daemon does."""
    before = len(Path("pids").read_text().split()) if Path("pids").exists() else 0
    note("pids", os.getpid())
    note("pids", subprocess.Popen(["sleep", "600"]).pid)
    subprocess.run([sys.executable, "-S", "-c", SLEEPER.format(NOTE_PID)], check=True)
    while len(Path("pids").read_text().split()) < before + 3:
        time.sleep(0.01)


def right(instance, problem=None):
    return doctexp.solve(instance, "brute", problem=problem).cover


def counted(instance, seed, flavor="plain"):
    note("calls", seed)
    return right(instance)


def gated(instance, seed, gate):
    """Waits at seed 5 for as long as the file `gate` exists."""
    if seed == 5 and Path(gate).exists():
        note(f"{gate}.reached", os.getpid())
        while Path(gate).exists():
            time.sleep(0.02)
    return {"cover": right(instance), "stats": {"source": __file__}}


def hangs(instance):
    start_family()
    time.sleep(600)


def litters(instance):
    start_family()
    return right(instance)


def segfaults(instance):
    ctypes.string_at(0)


def raises(instance):
    print("last words")
    raise KeyError("no such thing")


def exits(instance):
    os._exit(7)


def hungry(instance):
    held = []
    for _ in range(100):
        held.append(b"x" * 10**7)
        time.sleep(0.01)
    return right(instance)


def hungry_child(instance):
    subprocess.run([sys.executable, "-c", "import solvers; solvers.hungry(None)"], check=True)


def spikes(instance):
    len(b"x" * 150 * 2**20)
    return right(instance)


LEAKED = []


def leaks(instance):
    LEAKED.append(b"x" * 40 * 2**20)
    return right(instance)


def chatters(instance):
    print("{not an answer}" * 10_000)
    return right(instance)


def uses_its_time(instance, time_limit):
    time.sleep(time_limit + 0.1)
    return instance.names


def forgets_a_vertex(instance):
    return right(instance)[1:]


def ignores_parity(instance):
    return right(instance, "dfvs")


def gives_up(instance):
    return {"status": "infeasible"}


def pid(instance):
    return {"cover": instance.names, "pid": os.getpid()}


def cycle(n, optimum=None):
    note("made", n)
    metadata = {} if optimum is None else {"optimum": optimum}
    return doctexp.Instance.from_arcs([(v, (v + 1) % n) for v in range(n)], metadata=metadata)


def unseeded():
    n = random.SystemRandom().randrange(1, 10**9)
    return doctexp.Instance.from_arcs(["aa"], weights={"a": n})


def wheel(n, seed):
    import networkx

    return networkx.wheel_graph(n + seed)


if __name__ == "__main__":
    instance = doctexp.read(sys.argv[1], format=sys.argv[2])
    print("c found by brute force", *right(instance, *sys.argv[3:]), sep="\n")
