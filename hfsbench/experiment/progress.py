"""The progress bar, on standard error and only in a terminal."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich import progress
from rich.console import Console

from hfsbench.text import printable


@contextmanager
def progress_bar(total: int, shown: bool) -> Iterator[Callable[[str, bool], None]]:
    """Yields the function to call with each finished run's label, and whether it failed."""
    console = Console(stderr=True)
    if not (shown and console.is_terminal):
        yield lambda label, failed: None
        return
    bar = progress.Progress(
        progress.SpinnerColumn(),
        progress.TextColumn("{task.description:.24}", markup=False),
        progress.BarColumn(bar_width=None),
        progress.MofNCompleteColumn(),
        progress.TextColumn("{task.fields[failures]}", style="red"),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
        console=console,
        transient=True,
        refresh_per_second=4,
        speed_estimate_period=600,
    )
    task = bar.add_task("starting and compiling", total=total, failures="")
    failures = 0

    def advance(label: str, failed: bool) -> None:
        nonlocal failures
        failures += failed
        note = f"{failures:,} failed" if failures else ""
        bar.update(task, advance=1, description=printable(label), failures=note)

    with bar:
        yield advance
