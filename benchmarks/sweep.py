"""The paper's sweep against solves from cold: python -m benchmarks.sweep

Its 16 points may take as long as five cold solves, and none may be over 0.2% dearer than one.
"""

import argparse
import os
import sys
import time
from pathlib import Path
from statistics import mean

from core import solve
from core.casefile.examples import example_text
from core.project.file import parse_project
from core.study.file import parse_study, save_study
from core.study.runner import run_study
from core.study.view import StudyView

EXAMPLES = ("paper-sweep", "paper-sweep-published")
SAMPLED = (2, 6, 10, 14)  # evenly spread, and none is an anchor, which gets the full search
MOST_COLD_SOLVES, MOST_EXCESS = 5.0, 0.002


def processor_seconds() -> float:
    """With the workers that have ended, where the system counts them."""
    return sum(os.times()[:4])


def measure(example: str, every_point: bool, folder: Path | None) -> bool:
    """Both sides start their own workers, as a command does."""
    project = parse_project(example_text(example))
    started, used = time.perf_counter(), processor_seconds()
    study = run_study(parse_study(project.studies[0], project.case))
    seconds, view = time.perf_counter() - started, StudyView(study)
    work = processor_seconds() - used
    if folder:
        save_study(study, folder / f"{example}.json")
    print(f"\n{example}: {view.progress()}, in {seconds:.1f} s", flush=True)
    cold_seconds, excesses, used = [], [], processor_seconds()
    for index in range(len(study.points)) if every_point else SAMPLED:
        started = time.perf_counter()
        cold, swept = solve(study.case_at(index)).best, study.points[index].best
        cold_seconds.append(time.perf_counter() - started)
        costs = [plant.gpc_usd_per_nm3 if plant else float("inf") for plant in (swept, cold)]
        excesses.append(costs[0] / costs[1] - 1 if cold else 0.0)
        print(
            f"  {view.inputs(index)}: sweep {costs[0]:.6f}, cold {costs[1]:.6f} $/Nm³ "
            f"({excesses[-1]:+.3%}), cold in {cold_seconds[-1]:.1f} s",
            flush=True,
        )
    ratio, worst = seconds / mean(cold_seconds), max(excesses)
    print(f"  time: {ratio:.2f} cold solves (target: at most {MOST_COLD_SOLVES:g})")
    cold_work = (processor_seconds() - used) / len(cold_seconds)
    print(f"  processor time: {work / cold_work:.2f} cold solves")
    print(f"  worst excess: {worst:+.3%} (target: at most {MOST_EXCESS:.1%})")
    return ratio <= MOST_COLD_SOLVES and worst <= MOST_EXCESS


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--example", choices=EXAMPLES, help="default: both")
    parser.add_argument("--every-point", action="store_true", help="solve all 16 from cold")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="save the studies here")
    arguments = parser.parse_args()
    examples = [arguments.example] if arguments.example else EXAMPLES
    met = [measure(name, arguments.every_point, arguments.keep) for name in examples]
    print("\nAll targets are met." if all(met) else "\nA target is missed.")
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())
