import pytest

from entnet_core.pipeline.requests import job_request
from entnet_core.run.status import status_report
from entnet_core.studies.config.settings import check_config

STUDY = {"kind": "fracture", "phi_s": [0.1, 0.5, 0.9], "N_y": [20, 60, 100], "seeds": 500}


def plan(study=(), **sections):
    return check_config({"studies": {"s": STUDY | dict(study)}} | sections).plans["s"]


def test_shards_cover_the_study_at_about_equal_cost():
    whole = plan(shards=7)
    shards = [list(whole.samples(k)) for k in range(7)]
    assert sorted(sample.place for shard in shards for sample in shard) == list(range(4500))
    costs = [sum(whole.seconds("critical_stretch", sample.size) for sample in shard) for shard in shards]
    assert max(costs) < 1.02 * min(costs)


@pytest.mark.parametrize(
    "change",
    [
        {"search": "bisection"},
        {"solver": "descent"},
        {"orientation": "random"},
        {"aspect_ratio": 2},
        {"law": "nonlinear"},
    ],
)
def test_whatever_decides_a_result_changes_its_key(change):
    before, after = ({sample.key for sample in plan(study | {"seeds": 2}).samples()} for study in ({}, change))
    assert not before & after


def test_a_retry_asks_for_more_and_so_do_slow_samples():
    first, second, slow = (job_request(plan(), "critical_stretch", *case) for case in ((1, 1), (1, 2), (10, 1)))
    assert all(more > less for more, less in zip(second, first, strict=True))
    assert slow.threads * slow.minutes > 3 * first.threads * first.minutes


def test_status_works_before_the_first_run(tmp_path):
    report = status_report(check_config({"output": str(tmp_path / "results"), "studies": {"s": STUDY}}))
    assert report.split("\n")[1].split()[:5] == ["s", "4500", "0", "0", "4500"]
    assert "core-hours" in report
    assert not (tmp_path / "results").exists()
