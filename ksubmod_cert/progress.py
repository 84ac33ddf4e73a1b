"""Progress of long work, on stderr."""

import sys
import time

QUIET_SECONDS = 2.0


class Progress:
    """Call `advance` as work gets done. Work that ends quickly prints nothing."""

    def __init__(self, task: str, total: int | None = None, enabled: bool = True) -> None:
        self._task, self._total, self._enabled = task, total, enabled
        self._done = 0
        self._interval = QUIET_SECONDS
        self._due = time.monotonic() + self._interval

    def advance(self, steps: int = 1) -> None:
        self._done += steps
        if not self._enabled or time.monotonic() < self._due:
            return
        share = f" of {self._total:,} ({self._done / self._total:.0%})" if self._total else ""
        print(f"{self._task}: {self._done:,}{share}", file=sys.stderr, flush=True)
        self._interval = min(1.25 * self._interval, 60.0)
        self._due = time.monotonic() + self._interval
