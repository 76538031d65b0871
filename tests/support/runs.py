"""Real runs of the workflow, in a test's own folder."""

import os
import resource
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import psutil
import xarray as xr
import yaml

import entnet_core as en
from entnet_core.run.stores.journal import read_records
from tests.support.networks import LAWS

BIN = Path(sys.executable).parent
SECONDS_ALLOWED = 1200
STUDY = {"kind": "fracture", "phi_s": [0.3, 0.7], "N_y": 8, "law": "linear", "seeds": 6, "figures": "none"}
RUN = "entnet", "run", "config.yaml", "--cores", "2"
INSTALL = sys.executable, "-m", "pip", "install", "--no-deps", "--no-build-isolation", "--no-compile"


def configure(folder, study=(), **sections):
    content = {"studies": {"sweep": STUDY | dict(study)}} | sections
    (folder / "config.yaml").write_text(yaml.safe_dump(content, sort_keys=False, allow_unicode=True), encoding="utf-8")


def environment(**changes):
    return os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"} | {k: str(v) for k, v in changes.items()}


def run(folder, *command, succeeds=True, env=(), largest_file=None):
    """The command's output. Whether it succeeds or not, it must not show a traceback. `largest_file` is in bytes."""
    command = command or RUN
    limit = largest_file and (lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file, largest_file)))
    if largest_file:  # Python would keep bytecode that the limit had cut short, and fail to import it ever after
        env = dict(env) | {"PYTHONDONTWRITEBYTECODE": 1}
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True, "timeout": SECONDS_ALLOWED}
    done = subprocess.run(command, cwd=folder, env=environment(**dict(env)), preexec_fn=limit, **options)
    assert (done.returncode == 0) == succeeds, done.stdout
    assert "Traceback" not in done.stdout, done.stdout
    return done.stdout


@contextmanager
def started(folder, *command, env=(), log="run.log"):
    """A command in the background, in a process group of its own. It and its children end with the block."""
    with (folder / log).open("w") as output:
        options = {"stdout": output, "stderr": output, "start_new_session": True}
        # A shell's background jobs, which these tests may be, hand down their deafness to Ctrl-C.
        options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
        process = psutil.Popen(command or RUN, cwd=folder, env=environment(**dict(env)), **options)
        try:
            yield process
        finally:
            kill_family(process)


def family_of(process):
    """The process and all that it has started."""
    family = [process]
    for member in family:
        with suppress(psutil.NoSuchProcess):
            family += member.children()
    return family


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    return True


def kill_family(process):
    for member in (family := family_of(process)):
        with suppress(psutil.NoSuchProcess):
            member.kill()
    process.wait()
    wait_for(lambda: all(map(has_ended, family)), pause=0.01)


def wait_for(condition, seconds=300, pause=0.05):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(pause)
    return result


def fault(folder, kind, stage="critical_stretch", seed=4):
    """The environment in which Dask's workers load tests/support/faults.py."""
    return {
        "DASK_DISTRIBUTED__WORKER__PRELOAD": repr([str(Path(__file__).with_name("faults.py"))]),
        "FAULT": f"{kind} {stage} {seed} {folder}",
    }


def hanging_worker(folder):
    """The process id of the first worker to reach the `hang` fault, once one has."""
    return int(wait_for(lambda: (folder / "hanging").exists() and (folder / "hanging").read_text()).split()[0])


def store(folder, name="sweep"):
    return xr.open_zarr(folder / "results" / f"{name}.zarr", chunks=None).load()


def records(folder, stage="critical_stretch"):
    return [pair for pair in read_records(folder / "results" / "journal" / "sweep", stage) if not pair[1].error]


def assert_undisturbed(dataset, laws=LAWS):
    """Every sample has the very numbers that the API gives for it."""
    assert dataset.converged.all()
    for (phi_s, n_y, law, seed), row in dataset[["lambda_c", "gamma0"]].to_dataframe().iterrows():
        assert (row.lambda_c, row.gamma0) == _by_the_api(phi_s, n_y, laws[law], seed)


@cache
def _by_the_api(phi_s, n_y, law, seed):
    test = en.pure_shear(en.SquareLattice.random(4 * n_y, n_y, phi_s, seed), law)
    return test.lambda_c, test.gamma0


def listening(process):
    """The addresses on which a process and its children listen."""
    found = set()
    for member in family_of(process):
        with suppress(psutil.NoSuchProcess):
            found |= {c.laddr.ip for c in member.net_connections() if c.status == psutil.CONN_LISTEN}
    return found
