"""Studies from Python."""

import signal
import sys
from dataclasses import dataclass

import numpy as np
import pytest
import xarray as xr
from distributed import Client

import entnet_core as en
from entnet_core.run.cluster.pool import Pool
from entnet_core.run.engine import Engine
from entnet_core.run.stage import Stage
from entnet_core.run.stores.layout import Layout
from entnet_core.run.workers import Workers
from entnet_core.studies import cost
from entnet_core.studies.config.computing import Computing
from entnet_core.studies.config.settings import check_config
from tests.support.runs import (
    STUDY,
    assert_undisturbed,
    configure,
    fault,
    hanging_worker,
    records,
    run,
    started,
    store,
    wait_for,
)

SCRIPT = """
from dataclasses import dataclass
import psutil, entnet_core as en

@dataclass(frozen=True)
class Cubic(en.Law):
    break_stretch: float = 3.0
    @staticmethod
    def _force(strain, p): return strain**3, 3 * strain**2
    @staticmethod
    def _energy(strain, p): return strain**4 / 4

print("once")
laws = [Cubic(), en.PowerLaw(3, 3)]
study = en.run_study(kind="fracture", phi_s=0.5, N_y=8, law=laws, seeds=4, cores=2, progress=False)
print(float(abs(study.gamma0.diff("law")).max()) < 1e-5, psutil.Process().children(recursive=True), __file__[-9:])
"""


def study(**keys):
    return en.run_study(progress=False, **keys)


def test_it_gives_the_workflows_dataset_and_shares_its_journal(tmp_path):
    configure(tmp_path)
    run(tmp_path)
    timing = ["seconds", "finished_at"]
    xr.testing.assert_identical(study(name="sweep", **STUDY).drop_vars(timing), store(tmp_path).drop_vars(timing))
    grown = study(output=tmp_path / "results" / "sweep.zarr", **STUDY | {"seeds": np.arange(7)})
    assert (grown.sizes["seed"], store(tmp_path).sizes["seed"], len(records(tmp_path))) == (7, 7, 14)


def test_a_script_with_no_guard_and_its_own_law_leaves_nothing_behind(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    (tmp_path / "temporary").mkdir()
    on_workers = fault(tmp_path, "none") | {"TMPDIR": tmp_path / "temporary"}
    assert run(tmp_path, sys.executable, "script.py", env=on_workers) == "once\nTrue [] script.py\n"
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["script.py", "temporary"]


def test_it_resumes_after_an_interruption(tmp_path):
    (tmp_path / "script.py").write_text(
        f"import entnet_core as en\nen.run_study(output='results', name='sweep', cores=2, **{STUDY})"
    )
    with started(tmp_path, sys.executable, "script.py", env=fault(tmp_path, "hang")) as process:
        hanging_worker(tmp_path)
        wait_for(lambda: len(records(tmp_path)) >= 8)
        process.send_signal(signal.SIGINT)
        assert process.wait(120) != 0
    kept = records(tmp_path)
    assert run(tmp_path, sys.executable, "script.py").count("100%") >= 1
    assert (records(tmp_path)[: len(kept)], len(records(tmp_path))) == (kept, 12)
    assert_undisturbed(store(tmp_path))


def test_a_users_client_does_the_work_and_is_left_running():
    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with Client(n_workers=1, processes=False, protocol="tcp://", set_as_default=False, **loopback) as client:
        assert_undisturbed(study(client=client, **STUDY))
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 0


def own_law(scale, energy_scale):
    @dataclass(frozen=True)
    class Own(en.Law):
        break_stretch: float = 3.0
        _force = staticmethod(lambda strain, p: (scale * strain, scale))
        _energy = staticmethod(lambda strain, p: energy_scale * strain**2 / 2)

    return Own()


def test_an_edited_law_of_ones_own_is_never_served_stale(tmp_path):
    keys = {"kind": "fracture", "phi_s": 0.5, "N_y": 4, "output": tmp_path}
    soft, stiff = (study(law={"mine": own_law(k, k)}, **keys) for k in (1.0, 2.0))
    assert stiff.gamma0.item() == pytest.approx(2 * soft.gamma0.item())
    assert en.restore(stiff, law=own_law(2.0, 2.0))[1].tension.max() >= 4 - 1e-4
    with pytest.raises(ValueError, match="not the integral of its force"):
        study(law=own_law(1.0, 1.5), **keys)


def test_a_laws_parameters_are_axes():
    laws = {"steep": {"kind": "langevin", "beta": [0.6, 0.8]}}
    found = study(kind="fracture", phi_s=0.5, N_y=4, law=["steep", "linear"], laws=laws)
    assert found.law.values.tolist() == ["steep(beta=0.6)", "steep(beta=0.8)", "linear"]
    assert found.beta.values == pytest.approx([0.6, 0.8, np.nan], nan_ok=True)
    assert_undisturbed(found.isel(law=[1]), {"steep(beta=0.8)": en.LangevinLaw(beta=0.8)})


def test_faults_are_plain_errors_and_failed_samples_warn():
    with pytest.raises(ValueError, match=r"^phi_s: 50 is not a fraction"):
        study(kind="fracture", phi_s=50, N_y=8)
    keys = {"kind": "fracture", "sample": "honeycomb", "N_y": 8, "dilution": [0, 0.9]}
    with pytest.warns(en.ConvergenceWarning, match="dilution=0.9.*(two pieces|too small)"):
        assert study(**keys).converged.values.ravel().tolist() == [True, False]
    with pytest.raises(RuntimeError, match="1 failed"):
        study(strict=True, **keys)


@pytest.mark.parametrize(("seeds", "at_once", "threads"), [(1, 9, 8), (3, 9, 2), (20, 9, 1), (20, 2, 4)])
def test_spare_cores_go_to_the_samples_and_no_more(tmp_path, seeds, at_once, threads):
    plan = check_config({"studies": {"s": STUDY | {"phi_s": 0.5, "N_y": 100, "seeds": seeds}}}).plans["s"]
    stage = Stage(plan, "critical_stretch", None, Layout(tmp_path, "s"))
    pool = Pool(None, min(8, seeds), (at_once + 0.5) * cost.peak_bytes(plan.sizes[0][0]))
    engine, flying = Engine(pool, lambda samples, n: stage._batch(samples, n, str), Workers(Computing()), 8), []
    for task in engine.tasks(stage.pending):
        flying += [task] if engine.has_room(flying, task) else []
    assert {task.threads for task in flying} == {threads}
    assert sum(task.threads for task in flying[: pool.slots]) <= 8
