import pytest

from entnet_core.run.cluster.memory import available_bytes


@pytest.mark.parametrize(
    ("variables", "megabytes"),
    [
        ({"MEM_PER_NODE": "300"}, 300),
        ({"MEM_PER_CPU": "100", "CPUS_ON_NODE": "4", "CPUS_PER_TASK": "2"}, 400),
        ({"MEM_PER_CPU": "100", "CPUS_PER_TASK": "2"}, 200),
        ({"MEM_PER_CPU": "100", "MEM_PER_NODE": "0"}, 100),
    ],
)
def test_a_jobs_limit_is_read_by_the_node_or_by_the_cpu(monkeypatch, variables, megabytes):
    for name, value in variables.items():
        monkeypatch.setenv(f"SLURM_{name}", value)
    assert available_bytes(None) == megabytes * 2**20
