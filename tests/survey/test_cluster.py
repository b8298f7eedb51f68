"""Real Dask schedulers and workers on loopback."""

import os
import sys
import time
from pathlib import Path

import pytest

from geohv.errors import SettingsError
from geohv.seismic.picking import Pick
from geohv.settings import Settings
from geohv.survey.run import cluster as module
from geohv.survey.run.jobs import Job, Outcome

distributed = pytest.importorskip("distributed", reason="install the `cluster` extra")
dask = pytest.importorskip("dask")

JOBS = [Job(f"S{i}", (Path(f"{i}.mseed"),), {}, Pick(), Settings(), Path(), None) for i in range(4)]


def start(**options):
    return distributed.LocalCluster(
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address="127.0.0.1:0",
        silence_logs=50,
        **options,
    )


def errors(cluster, run=lambda job: Outcome(), notice=print):
    found = module.on_cluster(run, JOBS, cluster.scheduler_address, notice)
    return {job.measurement: outcome.error for job, outcome in found}


def test_with_no_worker_it_says_so_and_waits_for_one():
    told = []
    with start(n_workers=0, processes=False) as cluster:
        found = errors(cluster, notice=lambda text: (told.append(text), cluster.scale(1)))
        assert found == dict.fromkeys(["S0", "S1", "S2", "S3"], "")
        assert len(told) == 1
        assert f"dask worker {cluster.scheduler_address}" in told[0]


def test_a_scheduler_that_is_lost_meanwhile_ends_the_wait():
    with start(n_workers=0, processes=False) as cluster, pytest.raises(SettingsError, match="lost"):
        errors(cluster, notice=lambda _: cluster.close())


def test_a_scheduler_without_geohv_is_named(monkeypatch):
    with start(n_workers=0, processes=False) as cluster:
        monkeypatch.setitem(sys.modules, module.__name__, None)
        with pytest.raises(SettingsError, match=r"scheduler at tcp.* cannot load geohv"):
            errors(cluster)


def test_a_worker_that_dies_or_is_unfit():
    def run(job):
        time.sleep(0.1)  # The others are sent meanwhile, and wait on the same worker.
        return os._exit(1) if job.measurement == "S0" else Outcome()

    config = {"allowed-failures": 0, "worker-saturation": float("inf")}
    with (
        dask.config.set({f"distributed.scheduler.{key}": v for key, v in config.items()}),
        start(n_workers=1, threads_per_worker=1) as cluster,
        cluster.get_client() as client,
    ):
        found = errors(cluster, run)
        assert "stopped a worker" in found.pop("S0")
        assert found == {"S1": "", "S2": "", "S3": ""}
        client.wait_for_workers(1)
        for change, fault in [
            (f"import {module.__name__} as m; m.VERSION = '0.0.1'", "has geohv 0.0.1"),
            (f"import sys; sys.modules['{module.__name__}'] = None", "cannot load geohv"),
        ]:
            client.run(lambda code=change: exec(code))
            with pytest.raises(SettingsError, match=f"worker at tcp.* {fault}"):
                errors(cluster)
