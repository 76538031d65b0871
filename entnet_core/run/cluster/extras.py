"""The dependencies that only SLURM needs."""

import shutil
import signal
import threading
from importlib import import_module
from importlib.util import find_spec

from entnet_core.support.errors import UserError


def require_slurm_extra(*modules: str) -> None:
    for module in modules:
        if find_spec(module) is None:
            raise UserError(
                f"SLURM needs {module.replace('_', '-')}, which is in the extra entnet[slurm]. "
                'In a clone of entnet, run: pip install ".[slurm]"'
            )
    if shutil.which("sbatch") is None:
        raise UserError("SLURM's sbatch is not on the PATH. Run this on a cluster's login node.")


def import_jobqueue() -> None:
    """Importing dask_jobqueue takes over Ctrl-C, which only the main thread may do. Import it there, and undo that."""
    if threading.current_thread() is threading.main_thread() and find_spec("dask_jobqueue"):
        handler = signal.getsignal(signal.SIGINT)
        import_module("dask_jobqueue")
        signal.signal(signal.SIGINT, handler)
