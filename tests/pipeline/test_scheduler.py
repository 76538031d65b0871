"""The user's own Dask scheduler."""

import json
import shutil
import socket
from contextlib import ExitStack, contextmanager

import pytest
from distributed import Client, Security

from tests.support.networks import ROOT
from tests.support.runs import assert_undisturbed, configure, run, started, store, wait_for

LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


@contextmanager
def cluster(folder, *options, security=None, env=()):
    """A scheduler, and a worker in a folder of its own. Gives a client."""
    file = folder / "scheduler.json"
    (folder / "elsewhere").mkdir()
    with ExitStack() as stack:
        stack.enter_context(
            started(folder, "dask", "scheduler", "--port", "0", "--scheduler-file", file, *LOOPBACK, *options)
        )
        address = json.loads(wait_for(lambda: file.exists() and file.read_text()))["address"]
        worker = "dask", "worker", address, "--nthreads", "2", "--no-nanny", *LOOPBACK, *options
        stack.enter_context(started(folder / "elsewhere", *worker, env=env))
        client = stack.enter_context(Client(address, security=security, set_as_default=False))
        client.wait_for_workers(1, timeout=120)
        yield client


def test_by_address_with_no_shared_files_and_left_running(tmp_path):
    for name in ("fibre.csv", "fabric.json"):
        shutil.copy(ROOT / "examples" / name, tmp_path)
    own = {"kind": "network", "file": "fabric.json", "law": "fibre", "stretch": 2, "figures": "none"}
    with cluster(tmp_path) as client:
        dask = {"scheduler": client.scheduler.address}
        configure(tmp_path, dask=dask)
        run(tmp_path)
        configure(tmp_path, dask=dask, studies={"own": own}, laws={"fibre": {"kind": "table", "file": "fibre.csv"}})
        run(tmp_path)
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) >= 3
    assert_undisturbed(store(tmp_path))
    assert store(tmp_path, "own").converged.all()
    assert [path.name for path in (tmp_path / "elsewhere").iterdir()] == ["run.log"]


def test_by_scheduler_file_over_tls(tmp_path):
    security = Security.temporary()
    (tmp_path / "cert.pem").write_text(security.tls_ca_file)
    (tmp_path / "key.pem").write_text(security.tls_client_key)
    cert, key = tmp_path / "cert.pem", tmp_path / "key.pem"
    with cluster(tmp_path, "--tls-ca-file", cert, "--tls-cert", cert, "--tls-key", key, security=security):
        configure(tmp_path, dask={"scheduler_file": "scheduler.json"})
        assert "do the TLS files match" in run(tmp_path, succeeds=False)
        tls = {"ca_file": "cert.pem", "cert": "cert.pem", "key": "key.pem"}
        configure(tmp_path, dask={"scheduler_file": "scheduler.json", "tls": tls})
        run(tmp_path)
    assert_undisturbed(store(tmp_path))


@pytest.mark.parametrize("listens", [False, True])
def test_a_scheduler_that_does_not_answer(tmp_path, listens):
    with socket.socket() as mute:
        mute.bind(("127.0.0.1", 0))
        if listens:
            mute.listen()
        address = f"tcp://127.0.0.1:{mute.getsockname()[1]}"
        configure(tmp_path, dask={"scheduler": address})
        assert f"cannot reach the scheduler at {address}" in run(tmp_path, succeeds=False)


def test_a_worker_with_another_version(tmp_path):
    (tmp_path / "other" / "entnet_core").mkdir(parents=True)
    (tmp_path / "other" / "entnet_core" / "__init__.py").write_text("__version__ = '0.0.1'")
    with cluster(tmp_path, env={"PYTHONPATH": tmp_path / "other"}) as client:
        configure(tmp_path, dask={"scheduler": client.scheduler.address})
        assert "has entnet version 0.0.1" in run(tmp_path, succeeds=False)
