"""Running station jobs here, on this computer's other cores, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from functools import cache

import numpy as np
from threadpoolctl import threadpool_limits

from geohv.errors import SettingsError, Warn
from geohv.survey.run.cluster import on_cluster
from geohv.survey.run.jobs import Job, Outcome, crashed, run_job

# Starting workers costs about a second, so less work than this is done sooner without them.
_WORTH_WORKERS_S = 3.0
_LONG_JOB_BYTES = 50_000_000
# Jobs travel in batches, since passing one costs a twentieth of doing it.
_MOST_PER_BATCH = 8
_MOST_WINDOWS_WORKERS = 61


@dataclass(frozen=True)
class Resources:
    """Where the work is done. None of it changes a result."""

    #: Processes. None uses all cores once the survey is large enough to gain by them.
    jobs: int | None = None
    scheduler: str | None = None
    cache: bool = True


def run_jobs(
    jobs: Sequence[Job], resources: Resources, notice: Warn = lambda _: None
) -> Iterator[tuple[Job, Outcome]]:
    """Yield each job with its outcome, in any order. `notice` hears what is being waited for."""
    if resources.scheduler and jobs:
        yield from on_cluster(_run_on_worker, jobs, resources.scheduler, notice)
        return
    waiting = deque(jobs)
    processes = min(resources.jobs or _cores(), len(jobs), _MOST_WINDOWS_WORKERS)
    if processes <= 1 or resources.jobs is None:
        yield from _here(waiting, until_worth_workers=processes > 1)
    while waiting:
        yield from _in_processes(waiting, processes)
        if waiting:
            # A worker died. Only one job at a time can show whose fault that was.
            yield from _in_processes(waiting, 1)
        if waiting:
            culprit = waiting.popleft()
            yield culprit, crashed(culprit)


def _cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def _here(waiting: deque[Job], *, until_worth_workers: bool) -> Iterator[tuple[Job, Outcome]]:
    # The quickest of the last few is the fair guess: the first ones also load libraries.
    took_s = deque([0.0], maxlen=3)
    _keep_freed_memory()
    with threadpool_limits(1):
        while waiting:
            slow = min(took_s) * len(waiting) > _WORTH_WORKERS_S
            if until_worth_workers and len(waiting) > 1 and (slow or _is_long(waiting[0])):
                return
            began_s, job = time.perf_counter(), waiting.popleft()
            outcome = run_job(job)
            took_s.append(time.perf_counter() - began_s)
            yield job, outcome


def _is_long(job: Job) -> bool:
    return sum(path.stat().st_size for path in job.paths if path.exists()) > _LONG_JOB_BYTES


def _in_processes(waiting: deque[Job], processes: int) -> Iterator[tuple[Job, Outcome]]:
    """Take jobs off `waiting` in order, until it is empty or a worker dies."""
    size = min(len(waiting) // (16 * processes), _MOST_PER_BATCH) if processes > 1 else 1
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(processes, mp_context=context, initializer=_start_worker)
    try:
        for outcome in pool.map(run_job, list(waiting), chunksize=max(size, 1)):
            yield waiting.popleft(), outcome
    except BrokenProcessPool:
        return
    finally:
        pool.shutdown(cancel_futures=True)


def _keep_freed_memory() -> None:
    """glibc gives memory back after each station, and faulting it in again costs a fifth more.

    It keeps twice the largest block that it has ever freed, so free a large one.
    """
    np.empty(30_000_000, np.uint8)


def _start_worker() -> None:
    threadpool_limits(1)
    _keep_freed_memory()
    # Ctrl+C is the parent's to handle, and a killed parent must leave no worker behind.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_leave_with_parent, daemon=True).start()


def _leave_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@cache
def _settle_cluster_worker() -> None:
    """Once a process. More threads would sum in another order, and change the last digits."""
    threadpool_limits(1)
    _keep_freed_memory()


def _run_on_worker(job: Job) -> Outcome:
    if not job.folder.is_dir():
        raise SettingsError(
            f"A Dask worker cannot see {job.folder}. Recordings and results must lie on a file "
            "system that all workers share, under the same paths."
        )
    _settle_cluster_worker()
    return run_job(job)
