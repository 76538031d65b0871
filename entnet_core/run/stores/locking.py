"""One run at a time in an output folder. The operating system frees a lock when its owner dies, and only then."""

import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
from filelock import BaseFileLock, FileLock, Timeout

from entnet_core.support.errors import UserError

_OWNER = "ENTNET_RUN"


def try_lock(path: Path) -> BaseFileLock | None:
    """None if another holds it. A file system without locks refuses no one."""
    # A lock that is only a file's existence would outlive a killed run.
    lock = FileLock(path, blocking=False, thread_local=False, fallback_to_soft=False)
    try:
        lock.acquire()
    except Timeout:
        return None
    except (OSError, NotImplementedError):
        pass
    return lock


@contextmanager
def claimed(output: Path) -> Iterator[None]:
    """Hold the folder."""
    work = output / ".work"
    work.mkdir(parents=True, exist_ok=True)
    lock = try_lock(work / ".lock")
    if lock is None:
        owner = ""
        with suppress(OSError, ValueError):
            pid, host = (work / ".owner").read_text(encoding="utf-8").split(" ", 1)
            owner = f" (process {pid} on {host})"
        raise UserError(f"another run{owner} is working in {output}. Wait for it, or stop it.")
    try:
        (work / ".owner").write_text(_this_process(), encoding="utf-8")
        yield
    finally:
        lock.release()


def own_later_jobs() -> None:
    """The jobs that start from now on can tell whether this process still lives."""
    os.environ[_OWNER] = _this_process()


def _this_process() -> str:
    return f"{os.getpid()} {socket.gethostname()}"


def run_was_killed() -> bool:
    """Whether the run that started this job, on this machine, is gone."""
    pid, _, host = os.environ.get(_OWNER, "").partition(" ")
    if host != socket.gethostname():
        return False
    try:
        return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
