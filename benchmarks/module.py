"""Time the rating of PyMemSim's counter-current module: python -m benchmarks.module"""

import statistics
import sys
import time

from benchmarks.validation.modules import pymemsim_case
from core.simulate.rating import rate

TARGET_MS = 50
RUNS = 20


def main() -> int:
    case, times = pymemsim_case(), []
    for _ in range(RUNS):
        started = time.perf_counter()
        rate(case)
        times.append(1000 * (time.perf_counter() - started))
    median = statistics.median(times)
    print(f"Rating PyMemSim's module, from the case to the checked plant, {RUNS} times:")
    print(f"first {times[0]:.1f} ms, median {median:.1f} ms, target {TARGET_MS} ms")
    return int(median > TARGET_MS)


if __name__ == "__main__":
    sys.exit(main())
