"""Bielecki's full estimation: two chains of 200,000 draws, on two cores."""

import contextlib
import sys
import time
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).parents[1]))

from benchmarks.timing import table

from macrolab.papers import bielecki

TARGET_SECONDS, TARGET_MB = 300, 1000


def megabytes():
    """Resident memory of this process and its workers. Shared pages count in each."""
    total = 0
    for process in [psutil.Process(), *psutil.Process().children(recursive=True)]:
        with contextlib.suppress(psutil.NoSuchProcess):
            total += process.memory_info().rss
    return total / 1e6


def report():
    data, began, peak = bielecki.observables(), time.perf_counter(), 0
    with ThreadPoolExecutor(1) as pool:
        run = pool.submit(bielecki.estimate, data, draws=200_000, chains=2, progress=False)
        while wait([run], timeout=1).not_done:
            peak = max(peak, megabytes())
    run.result()
    measured = {
        "Seconds on the clock": (time.perf_counter() - began, TARGET_SECONDS),
        "Peak MB, all processes": (peak, TARGET_MB),
    }
    rows = [
        [name, f"{value:.0f}", aim, "met" if value <= aim else "**missed**"]
        for name, (value, aim) in measured.items()
    ]
    return table(["Two chains of 200,000", "Measured", "Target", "Verdict"], rows)


if __name__ == "__main__":
    print(report())
