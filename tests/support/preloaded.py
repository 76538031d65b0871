"""A Python that has imported the libraries already. Imports are most of the time of a small run, a job or a worker.

A server imports them once, and forks for each program. The fork is a process of its own, with the arguments, folder,
environment and streams of the `launcher.py` that asked for it. It starts its own jobs and workers in the same way.
One server has only the libraries, for tests that bring a copy of the package. The other has entnet too, and draws its
figures as drafts.
"""

import atexit
import gc
import io
import marshal
import os
import resource
import runpy
import shlex
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from select import select

_FOLDER = "ENTNET_TESTS_PRELOADED"
LIBRARIES = """snakemake.cli smart_open distributed dask.array dask.cli xarray zarr pint pydantic scipy.optimize
scipy.interpolate matplotlib.pyplot matplotlib.backends.backend_pdf""".split()  # noqa: SIM905
OUR_MODULES = ["api", "pipeline.graph", "pipeline.running", "plots.catalogue", "sweep.notebook", "sweep.engine"]
# The pixels of a print, and its embedded fonts, are half of a figure's time. The tests of installs draw those.
DRAFT = {"savefig.dpi": 72, "pdf.fonttype": 3}


def python(with_entnet=True):
    """The program to run in place of `sys.executable`."""
    return Path(os.environ[_FOLDER]) / ("entnet" if with_entnet else "libraries") / "python"


def fork_of(launcher):
    """The id of the process that runs a launcher's program; None if this is no launcher."""
    with suppress(FileNotFoundError, ValueError):
        return int((Path(os.environ[_FOLDER]) / str(launcher)).read_text())


@contextmanager
def served():
    """The servers import nothing until the first program asks for it, and end with the block."""
    with tempfile.TemporaryDirectory(prefix="entnet-") as folder:
        os.environ[_FOLDER] = folder
        sockets = [_listening(python(with_entnet)) for with_entnet in (False, True)]
        numbers = [one.detach() for one in sockets]
        command = [sys.executable, "-P", __file__, *map(str, numbers)]
        with subprocess.Popen(command, stdin=subprocess.PIPE, pass_fds=numbers):
            yield


def _listening(program):
    program.parent.mkdir()
    address = str(program.with_name("socket"))
    launch = [sys.executable, "-IS", str(Path(__file__).with_name("launcher.py")), address]
    program.write_text(f'#!/bin/sh\nexec {shlex.join(launch)} "$@"\n')
    program.chmod(0o700)
    return socket.create_server(address, family=socket.AF_UNIX)


def _main():
    atexit.register(_end_at_once)
    gc.set_threshold(100_000)
    servers = [socket.socket(fileno=int(number)) for number in sys.argv[1:]]
    if sys.stdin in select([sys.stdin, *servers], [], [])[0]:
        return
    _load_libraries()
    if with_entnet := not os.fork():
        _load_entnet()
    gc.freeze()
    sys.executable = str(python(with_entnet))
    while sys.stdin not in select([sys.stdin, servers[with_entnet]], [], [])[0]:
        with servers[with_entnet].accept()[0] as line:
            if not os.fork():
                return _mind(line)
        with suppress(ChildProcessError):
            os.waitpid(-1, os.WNOHANG)
    with suppress(ChildProcessError):
        while True:
            os.wait()


def _load_libraries():
    for module in LIBRARIES:
        import_module(module)
    import_module("snakemake.cli").get_argument_parser()  # which finds its plugins
    import_module("numba").njit(lambda: 0)()  # which loads Numba's tables
    figure = import_module("matplotlib.figure").Figure()
    figure.text(0, 0, r"fracture energy $\Gamma_0$")
    figure.savefig(io.BytesIO())  # which builds the grammar of formulas


def _load_entnet():
    for module in OUR_MODULES:
        import_module(f"entnet_core.{module}")
    import_module("entnet_core.support.units").registry()
    import_module("entnet_core.drawing.style").JOURNAL.update(DRAFT)
    en = import_module("entnet_core")
    en.pure_shear(en.SquareLattice.random(16, 4, 0.5, 0), en.LinearLaw())  # which loads the kernels


def _mind(line):
    """Fork the program, and carry signals to it and its exit status back. It dies with its launcher."""
    streams = socket.recv_fds(line, 1, 3)[1]
    with line.makefile("rb", buffering=0) as received:
        launcher, *request = marshal.load(received)
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
        os.close(stream)
    if not (child := os.fork()):
        line.close()
        return _become(*request)

    def hand_on_signals():
        with suppress(OSError):
            while number := line.recv(1):
                os.kill(child, number[0])
        with suppress(ProcessLookupError):
            os.kill(child, signal.SIGKILL)

    os.closerange(0, 3)
    note = Path(os.environ[_FOLDER]) / str(launcher)
    note.write_text(str(child))
    threading.Thread(target=hand_on_signals, daemon=True).start()
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    note.unlink()
    with suppress(OSError):
        line.sendall(b"%d" % status)
    os._exit(0)


def _become(arguments, folder, environment, largest_file):
    global _status
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    resource.setrlimit(resource.RLIMIT_FSIZE, largest_file)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    tempfile.tempdir = None
    sys.dont_write_bytecode = bool(os.environ.get("PYTHONDONTWRITEBYTECODE"))
    import_module("dask.config").refresh()
    import_module("numba").config.reload_config()
    try:
        _run_as_python(arguments)
    except SystemExit as end:
        _status = end.code if isinstance(end.code, int) else int(end.code is not None)
        raise
    except BaseException:
        _status = 1
        raise


def _run_as_python(arguments):
    is_safe = arguments[0] == "-P"
    first, *sys.argv = arguments[is_safe:]
    home = [] if is_safe else [str(Path.cwd() if first in ("-c", "-m") else Path(first).resolve().parent)]
    sys.path[:0] = [*home, *filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))]
    if first == "-c":
        exec(sys.argv[0], {"__name__": "__main__"})
    elif first == "-m":
        runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
    else:
        sys.argv.insert(0, first)
        runpy.run_path(first, run_name="__main__")


_status = 0


def _end_at_once():
    """After all other handlers. Taking the libraries apart would copy each of their pages first."""
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(_status)


if __name__ == "__main__":
    _main()
