import json
import os
import subprocess
import sys
import time
from contextlib import ExitStack
from dataclasses import replace

import pytest

import geohv
from geohv.seismic.picking import Pick
from geohv.settings import Settings
from geohv.survey.run.jobs import Job
from geohv.survey.run.workers import Resources, run_jobs
from tests.survey.surveys import process, write_survey


def contents(folder):
    files = [
        folder / "stations.csv",
        *sorted(folder.glob("curves/*")),
        *sorted(folder.glob("review/*")),
    ]
    return {path.name: path.read_bytes() for path in files}


def test_two_spawned_processes_give_the_same_files_as_one(tmp_path):
    table = write_survey(tmp_path, [1, 2, None, 4, 8, 3])
    (tmp_path / "5.mseed").write_bytes(b"broken")
    one, two = (geohv.analyse(table, tmp_path / f"out{jobs}", jobs=jobs).path for jobs in (1, 2))
    assert len(contents(one)) == 16
    assert contents(one) == contents(two)


class Fatal:
    """Ends the process that receives it, as a crash in a decoder would."""

    def __reduce__(self):
        return os._exit, (1,)


def test_a_job_that_kills_its_worker_fails_alone(tmp_path):
    write_survey(tmp_path, [2, 3, 4, 5])
    jobs = [
        Job(f"S{i}", (tmp_path / f"{i}.mseed",), {}, Pick(), Settings(), tmp_path, None)
        for i in range(4)
    ]
    jobs[1] = replace(jobs[1], hints={"components": Fatal()})
    outcomes = {job.measurement: outcome for job, outcome in run_jobs(jobs, Resources(jobs=2))}
    assert "stopped a worker" in outcomes.pop("S1").error
    assert [outcome.result.f0_hz for outcome in outcomes.values()] == pytest.approx(
        [2, 4, 5], rel=0.06
    )


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler and two workers on loopback: its address, and the workers' processes."""
    distributed = pytest.importorskip("distributed", reason="install the `cluster` extra")
    file = tmp_path / "scheduler.json"
    with ExitStack() as stack:

        def start(*arguments):
            words = [
                sys.executable,
                "-m",
                "dask",
                *arguments,
                "--host",
                "127.0.0.1",
                "--no-dashboard",
            ]
            words += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", str(file)]
            child = stack.enter_context(
                subprocess.Popen(words, cwd=tmp_path, stderr=subprocess.DEVNULL)
            )
            stack.callback(child.kill)
            return child

        start("scheduler", "--port", "0")
        workers = [start("worker", "--nthreads", "2", "--no-nanny") for _ in range(2)]
        with distributed.Client(scheduler_file=str(file), timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
            yield client, workers


def test_a_cluster_that_loses_a_worker_gives_the_local_results(tmp_path, cluster):
    client, workers = cluster
    table = write_survey(tmp_path, [1, 2, None, 4] * 4)
    slow = {"hv.overlap": 0.9, "directivity.methods": ["azimuthal", "hvip"]}
    options = [
        word for key, value in slow.items() for word in ("--set", f"{key}={json.dumps(value)}")
    ]
    address = client.scheduler.address
    with process("analyse", table, "-o", tmp_path / "far", "--scheduler", address, *options) as run:
        while run.poll() is None and sum(map(bool, client.processing().values())) < 2:
            time.sleep(0.01)
        assert run.poll() is None, "the run ended before both workers had work"
        workers[0].kill()
        _, errors = run.communicate(timeout=300)
    assert run.returncode == 0, errors
    assert len(client.scheduler_info()["workers"]) == 1
    assert contents(tmp_path / "far") == contents(
        geohv.analyse(table, tmp_path / "near", settings=slow).path
    )
