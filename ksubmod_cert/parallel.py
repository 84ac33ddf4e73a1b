"""One ordered map over this process, the local cores or a Dask cluster."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from ksubmod_cert.numeric import whole_number

Item = TypeVar("Item")
Result = TypeVar("Result")

TASKS_IN_FLIGHT = 256


def local_cores() -> int:
    import loky

    return loky.cpu_count()


def can_be_sent(value: Any) -> bool:
    import cloudpickle

    try:
        cloudpickle.dumps(value)
    except Exception:
        return False
    return True


def ordered_map(
    task: Callable[[Item], Result], items: Iterable[Item], workers: Any
) -> Iterator[Result]:
    """Results, and the first error, come in the order of the items whatever the workers.

    `workers` is a number of local processes, a Dask client or an executor.
    """
    if hasattr(workers, "submit"):
        yield from _submitted(task, items, workers)
    elif whole_number(workers, "workers", 1, 1024) == 1:
        yield from map(task, items)
    else:
        import loky

        executor = loky.ProcessPoolExecutor(workers)
        try:
            yield from _submitted(task, items, executor)
        finally:
            executor.shutdown(kill_workers=True)


def _submitted(
    task: Callable[[Item], Result], items: Iterable[Item], executor: Any
) -> Iterator[Result]:
    # Dask would otherwise reuse the result of an earlier task that looks the same.
    options = {"pure": False} if hasattr(executor, "scheduler_info") else {}
    pending: deque[Any] = deque()
    for item in items:
        pending.append(executor.submit(task, item, **options))
        if len(pending) >= TASKS_IN_FLIGHT:
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()
