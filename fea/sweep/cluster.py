"""Runs jobs on a Dask cluster, whose scheduler gives a dead worker's job to another."""

from collections.abc import Generator, Mapping

from fea.errors import RunError
from fea.sweep.job import Job, Row, error_row, run_job

CONNECT_SECONDS, WORKER_SECONDS = 10, 60


def run_on_cluster(jobs: Mapping[str, Job], address: str) -> Generator[tuple[str, Row], None, None]:
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise RunError('--scheduler needs Dask: pip install "dask[distributed]"') from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise RunError(f"no Dask scheduler answers at {address} ({error}); check the address") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            raise RunError(
                f"the scheduler at {address} has no workers; start one with `dask worker`"
            ) from None
        keys = {client.submit(run_job, job, pure=False): key for key, job in jobs.items()}
        for future in as_completed(keys, loop=client.loop):
            try:
                row = future.result()
            except Exception as error:
                row = error_row(
                    f"the cluster could not run it: {type(error).__name__}: {error}", lasting=False
                )
            yield keys[future], row
