"""Stands for `python`. A fork of `preloaded.py` runs its arguments, gets its Ctrl-C, and gives it its exit status."""

import marshal
import os
import resource
import signal
import socket
import sys

with socket.socket(socket.AF_UNIX) as line:
    line.connect(sys.argv[1])
    socket.send_fds(line, [b"."], [0, 1, 2])
    request = os.getpid(), sys.argv[2:], os.getcwd(), dict(os.environ), resource.getrlimit(resource.RLIMIT_FSIZE)  # noqa: PTH109
    line.sendall(marshal.dumps(request))
    signal.signal(signal.SIGINT, lambda number, _: line.send(bytes([number])))
    status = int(line.recv(16))
if status == -signal.SIGKILL:
    os.kill(os.getpid(), signal.SIGKILL)
sys.exit(status if status >= 0 else 128 - status)
