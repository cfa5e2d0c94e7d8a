"""Hides from doctexp what Windows lacks, in every process that has this folder on its path.

Libraries still see it all, since their builds for Linux need it.
"""

import builtins
import multiprocessing
import os
import signal
import types

MODULES = "fcntl grp pty pwd resource termios"
NAMES = {
    os: "fork forkpty getpgid getsid getuid killpg nice register_at_fork sched_getaffinity setpgid"
    " setsid uname wait wait3 wait4 WNOHANG",
    signal: "SIGALRM SIGCHLD SIGHUP SIGKILL SIGPIPE SIGQUIT SIGSTOP SIGUSR1 alarm pthread_kill"
    " pthread_sigmask setitimer",
}
reduced = {}
for module, names in NAMES.items():
    reduced[module.__name__] = copy = types.ModuleType(module.__name__)
    vars(copy).update({k: v for k, v in vars(module).items() if k not in names.split()})
real_import = builtins.__import__


def restricted_import(name, globals=None, *arguments, **keywords):
    if (globals or {}).get("__name__", "").startswith("doctexp"):
        if name in MODULES.split():
            raise ModuleNotFoundError(f"No module named {name!r}")
        if name in reduced:
            return reduced[name]
    return real_import(name, globals, *arguments, **keywords)


if __name__ == "sitecustomize":  # And not when pytest looks for doctests.
    builtins.__import__ = restricted_import
    multiprocessing.set_start_method("spawn")
