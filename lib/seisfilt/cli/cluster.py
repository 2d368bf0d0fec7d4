"""Passes run on a Dask cluster. Only tasks travel: workers read and write the files themselves."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from seisfilt.cli.tasks import Pass
from seisfilt.core.errors import SeisfiltError, collected_warnings, warn
from seisfilt.core.progress import Progress

CONNECT = 5
"""Seconds to wait for the scheduler."""
DESERTED = 60
"""Seconds to wait with no worker at all, for one to start or restart."""


def _task(index: int, work: Callable[[int, int], None], threads: int) -> list[str]:
    with collected_warnings() as said:
        try:
            work(index, threads)
        except FileNotFoundError as error:
            raise SeisfiltError(
                f"a worker cannot see {error.filename}; put the files, and the data path, on "
                "storage that has the same path on every worker"
            ) from None
    return said


@contextmanager
def connect(address: str, threads: int) -> Iterator[Callable[[Pass, Progress], None]]:
    """A function that runs a pass on the scheduler at `address`, with `threads` for each task."""
    try:
        import distributed
    except ImportError:
        raise SeisfiltError("cluster= needs Dask; install seisfilt with its [dask] extra") from None
    logging.disable(logging.CRITICAL)  # our one line says what went wrong
    library: Any = distributed
    try:
        client = library.Client(address, timeout=CONNECT)
    except (OSError, ValueError, TypeError, RuntimeError):
        raise SeisfiltError(
            f"no Dask scheduler answered at {address} within {CONNECT} s; check the address, as in "
            "cluster=tcp://host:8786"
        ) from None
    try:
        yield lambda each, progress: _run(library, client, each, threads, progress)
    finally:
        with suppress(OSError):
            client.close(timeout=CONNECT)


def _run(library: Any, client: Any, each: Pass, threads: int, progress: Progress) -> None:
    import cloudpickle

    # A task, unlike scattered data, is made again if the worker that holds its result dies.
    work = client.submit(cloudpickle.loads, cloudpickle.dumps(each.work), pure=False)
    pending = set(client.map(_task, range(each.tasks), work=work, threads=threads, pure=False))
    staffed = time.monotonic()
    while pending:
        with suppress(TimeoutError, library.client.FuturesCancelledError):
            library.wait(pending, timeout=0.5)
        finished = {future for future in pending if future.done()}
        for message in (message for future in finished for message in _result(future)):
            warn(message)
        pending -= finished
        progress(1 - len(pending) / each.tasks)
        if finished or _has_workers(client):
            staffed = time.monotonic()
        elif time.monotonic() - staffed > DESERTED:
            raise SeisfiltError(f"the cluster has had no workers for {DESERTED} s; start some")


def _has_workers(client: Any) -> bool:
    try:
        return bool(client.nthreads())
    except Exception:
        raise SeisfiltError(
            "the scheduler was lost before the work was done; run it again"
        ) from None


def _result(future: Any) -> list[str]:
    try:
        return future.result()
    except (SeisfiltError, MemoryError):
        raise
    except Exception as error:
        raise SeisfiltError(
            f"the cluster failed a block ({type(error).__name__}: {str(error)[:200]}); see that "
            "every worker has this seisfilt, and enough memory and disk"
        ) from None
