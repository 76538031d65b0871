"""Python processes of our own, which run one of the package's modules and end when we do."""

import os
import signal
import subprocess
import sys
import threading
from typing import Any


def start(module: str, variables: dict[str, str], **options: Any) -> "subprocess.Popen[bytes]":
    """The child imports what we would, and has these further environment `variables`."""
    path = os.pathsep.join(str(folder) or os.curdir for folder in sys.path)
    environment = os.environ | variables | {"PYTHONPATH": path}
    command = [sys.executable, "-P", "-m", module]
    return subprocess.Popen(command, stdin=subprocess.PIPE, bufsize=0, env=environment, **options)


def stop(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    process.communicate()


def leave_interrupts_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def end_with_the_parent() -> None:
    """Standard input closes however the parent ends, even if it is killed."""

    def wait() -> None:
        while os.read(sys.stdin.fileno(), 1):
            pass
        os._exit(0)

    threading.Thread(target=wait, daemon=True).start()
