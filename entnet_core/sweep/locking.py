"""One run at a time in an output folder. The operating system frees a lock when its owner dies, and only then."""

import fcntl
import os
import socket
from pathlib import Path
from typing import IO, Any

import psutil

from entnet_core.sweep.errors import UserError

_OWNER = "ENTNET_RUN"
_held: list[IO[Any]] = []


def try_lock(file: IO[Any]) -> bool:
    """False if another process holds the file. A file system without locks refuses no one."""
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return not isinstance(error, BlockingIOError)
    return True


def claim_output(output: Path) -> None:
    """Hold the folder until this process ends."""
    (output / ".work").mkdir(parents=True, exist_ok=True)
    file = (output / ".work" / ".lock").open("a+")
    if not try_lock(file):
        with file:
            file.seek(0)
            pid, _, host = file.read().partition(" ")
        raise UserError(f"another run (process {pid} on {host}) is working in {output}. Wait for it, or stop it.")
    os.environ[_OWNER] = f"{os.getpid()} {socket.gethostname()}"
    file.truncate(0)
    file.write(os.environ[_OWNER])
    file.flush()
    _held.append(file)


def run_was_killed() -> bool:
    """Whether the run that started this job, on this machine, is gone."""
    pid, _, host = os.environ.get(_OWNER, "").partition(" ")
    if host != socket.gethostname():
        return False
    try:
        return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
