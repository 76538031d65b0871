"""What we ask of squeue. The real one is in tests/slurm."""

import os

from entnet_core.run.cluster.slurm import queued_jobs


def test_hidden_partitions_other_clusters_and_a_users_filters_hide_no_job(tmp_path, monkeypatch):
    (tmp_path / "squeue").write_text('#!/bin/sh\necho "$@" $SQUEUE_STATES\n')
    (tmp_path / "squeue").chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("SQUEUE_STATES", "RUNNING")
    for directive in ("--clusters=far", "-M far", "--clusters 'far'"):
        asked = queued_jobs(["--qos=long", directive])
        assert {"--all", "--clusters=far"} <= set(asked)
        assert "RUNNING" not in asked
