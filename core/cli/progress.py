"""Live progress on standard error: a bar on a terminal, and a line for each better design."""

from collections.abc import Iterator
from contextlib import contextmanager

from rich import progress
from rich.console import Console

from core.case.objectives import OBJECTIVES
from core.case.schema import Case
from core.report.display import Display
from core.search.events import Event, Improvement, Listener


@contextmanager
def progress_display(case: Case) -> Iterator[Listener]:
    console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)
    columns = progress.BarColumn(24), progress.TimeElapsedColumn(), "{task.description}"
    objective, display = case.economics.objective, Display().of(case)
    with progress.Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("Starting", total=1)

        def show(event: Event) -> None:
            if isinstance(event, Improvement):
                value = display.text(
                    OBJECTIVES[objective].dimension,
                    OBJECTIVES[objective].signed(event.plant.objective(objective)),
                    6,
                )
                units = " ".join(unit.id for unit in event.plant.units)
                console.print(f"{event.seconds:5.1f} s  verified design: {value}  ({units})")
            else:
                words = f"{event.activity}: {event.layouts_tried} tried"
                bar.update(task, completed=event.fraction, description=words)

        yield show
