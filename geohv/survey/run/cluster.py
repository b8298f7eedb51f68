"""Running station jobs on a Dask cluster."""

import pkgutil
from collections.abc import Callable, Iterator, Sequence
from queue import Empty, SimpleQueue
from typing import Any

from geohv.errors import SettingsError, Warn
from geohv.survey.run.jobs import Job, Outcome, crashed
from geohv.version import __version__

#: What the cluster's machines are asked for, which also shows that they can load this module.
VERSION = __version__

_CONNECT_TIMEOUT_S = 15
_CHECK_EVERY_S = 1.0


def on_cluster(
    run: Callable[[Job], Outcome], jobs: Sequence[Job], address: str, notice: Warn
) -> Iterator[tuple[Job, Outcome]]:
    """Yield each job with its outcome. `notice` hears what the run is waiting for."""
    try:
        import distributed
    except ImportError:
        raise SettingsError(
            "--scheduler needs Dask. Install geohv with its `cluster` extra."
        ) from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError):
        raise SettingsError(
            f"--scheduler: no Dask scheduler answers at {address}. Start one with "
            "`dask scheduler`, and give the address that it prints."
        ) from None
    with client:
        cluster = _Cluster(client, address, notice, distributed.KilledWorker)
        try:
            cluster.check_scheduler()
            suspects = []
            for job, outcome in cluster.outcomes(run, jobs):
                if outcome:
                    yield job, outcome
                else:
                    suspects.append(job)
            # Dask also blames the jobs that merely waited on a dying worker. Alone, none waits.
            for suspect in suspects:
                for job, outcome in cluster.outcomes(run, [suspect]):
                    yield job, outcome or crashed(job)
        except (distributed.CancelledError, _LostError):
            raise SettingsError(
                f"The scheduler at {address} was lost. Start it and run again: finished "
                "stations are not repeated."
            ) from None


class _LostError(Exception):
    """The scheduler no longer answers."""


class _Cluster:
    """Workers may come and go, so they are watched for as long as there is work."""

    def __init__(self, client: Any, address: str, notice: Warn, killed: type[Exception]) -> None:
        self._client, self._address, self._notice, self._killed = client, address, notice, killed
        self._fit: set[str] = set()
        self._waiting = False

    def check_scheduler(self) -> None:
        """It unpacks the jobs too, and so needs geohv."""
        try:
            answer = self._client.run_on_scheduler(pkgutil.resolve_name, f"{__name__}:VERSION")
        except (ImportError, AttributeError) as error:
            answer = error
        except OSError:
            raise _LostError from None
        _check_version(f"The Dask scheduler at {self._address}", answer)

    def outcomes(
        self, run: Callable[[Job], Outcome], jobs: Sequence[Job]
    ) -> Iterator[tuple[Job, Outcome | None]]:
        """None for a job that was lost with its workers."""
        self._check_workers()
        finished: SimpleQueue[Any] = SimpleQueue()
        futures = self._client.map(run, jobs, pure=False)
        job_of = {future.key: job for future, job in zip(futures, jobs, strict=True)}
        for future in futures:
            future.add_done_callback(finished.put)
        while job_of:
            try:
                future = finished.get(timeout=_CHECK_EVERY_S)
            except Empty:
                self._check_workers()
                continue
            try:
                outcome = future.result()
            except self._killed:
                outcome = None
            except (ImportError, AttributeError):  # A worker may have joined since the last look.
                self._check_workers()
                raise
            # Else a worker's death would make the cluster repeat what we already hold.
            future.release()
            yield job_of.pop(future.key), outcome

    def _check_workers(self) -> None:
        if self._client.status != "running":
            raise _LostError
        try:
            workers = set(self._client.nthreads())
            new = sorted(workers - self._fit)
            name = f"{__name__}:VERSION"
            answers = (
                self._client.run(pkgutil.resolve_name, name, workers=new, on_error="return")
                if new
                else {}
            )
        except OSError:
            raise _LostError from None
        for worker, answer in answers.items():
            if isinstance(answer, str | ImportError | AttributeError):  # Else it has just died.
                _check_version(f"The Dask worker at {worker}", answer)
                self._fit.add(worker)
        if not workers and not self._waiting:
            self._notice(
                f"Waiting for a worker: the Dask scheduler has none. Start one with `dask worker "
                f"{self._address}`, or stop with Ctrl+C and run without --scheduler."
            )
        self._waiting = not workers


def _check_version(who: str, answer: object) -> None:
    if answer != VERSION:
        fault = (
            f"has geohv {answer}" if isinstance(answer, str) else f"cannot load geohv ({answer})"
        )
        raise SettingsError(
            f"{who} {fault}. Install geohv {VERSION} with its `cluster` extra there, and start it "
            "again."
        )
