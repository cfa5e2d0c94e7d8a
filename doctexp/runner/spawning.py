"""A new interpreter with a connection to this one.

`multiprocessing` would import the caller's script again, and starts nothing in a Dask worker.
"""

import json
import os
import pkgutil
import secrets
import subprocess
import sys
from contextlib import suppress
from multiprocessing.connection import Client, Connection, Listener, Pipe
from pathlib import Path

from doctexp.runner.processes import POSIX

_BOOTSTRAP = (
    "import json, sys; sys.path[:] = json.loads(sys.argv.pop()); "
    "from doctexp.runner.spawning import _child; _child(*sys.argv[1:])"
)
_LISTENING = b"doctexp listens at "


def spawn(
    function: str, scratch: Path, stderr: int | None = None
) -> tuple[subprocess.Popen[bytes], Connection]:
    """Start `function(connection, scratch)`. If that fails, the connection is at its end."""
    path = json.dumps([str(Path(entry).absolute()) for entry in sys.path])
    command = [sys.executable, "-P", "-c", _BOOTSTRAP, function, str(scratch)]
    env = {"PYTHONHASHSEED": "0", "OPENBLAS_NUM_THREADS": "1", **os.environ}
    if POSIX:
        ours, theirs = Pipe()
        with theirs:
            return subprocess.Popen(
                [*command, str(theirs.fileno()), path],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=stderr,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
                env=env,
            ), ours
    process = subprocess.Popen(
        [*command, "", path],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=stderr,
        # Out of the reach of the console's Ctrl-C, as in a new session.
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        env=env,
    )
    try:
        return process, _connect(process)
    except BaseException:
        process.kill()
        process.wait()
        raise


def _connect(process: subprocess.Popen[bytes]) -> Connection:
    """Where no descriptor can be handed down, the child listens for whoever knows its key."""
    assert process.stdin is not None and process.stdout is not None
    key = secrets.token_bytes(32)
    with suppress(OSError, EOFError), process.stdout:
        with process.stdin:
            process.stdin.write(key)
        for line in process.stdout:
            if _LISTENING in line:
                return Client(json.loads(line.partition(_LISTENING)[2]), authkey=key)
    ours, theirs = Pipe()
    theirs.close()
    return ours


def _child(function: str, scratch: str, descriptor: str) -> None:
    main = pkgutil.resolve_name(function)
    if descriptor:
        os.set_inheritable(int(descriptor), False)
        connection: Connection = Connection(int(descriptor))
    else:
        with Listener(authkey=sys.stdin.buffer.read()) as listener:
            print(_LISTENING.decode() + json.dumps(listener.address), flush=True)
            connection = listener.accept()
    main(connection, Path(scratch))
