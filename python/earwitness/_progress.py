"""One line of progress on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

Reporter: TypeAlias = Callable[[str, int, int], None]


@contextmanager
def shown(wanted: bool | None = None) -> Iterator[Reporter]:
    """Unless `wanted` decides, it shows in a terminal or a notebook, and not in a log."""
    if wanted is None:
        wanted = sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)
    line = ""

    def report(stage: str, done: int, total: int) -> None:
        nonlocal line
        new_line = f"{stage} {done}/{total}".ljust(len(line))
        if wanted and total and new_line != line:
            line = new_line
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    try:
        yield report
    finally:
        if line:
            print(file=sys.stderr)
