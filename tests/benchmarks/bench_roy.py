"""The occupations model: the transition beside plain NumPy, and the panel at two sizes."""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import numpy as np
import plain_roy
from benchmarks.timing import cpu_seconds, duration, table

from macrolab.papers import dvorkin_monge_naranjo as paper

YEARS = 200


def transitions():
    economy = paper.solve(horizon=YEARS)
    gap = np.abs(plain_roy.transition(economy, YEARS)[0] / economy.wage.loc[1:] - 1).max().max()
    plain = cpu_seconds(lambda i: plain_roy.transition(economy, YEARS), 1)
    rows = [["Plain NumPy, with Anderson acceleration", duration(plain), "1"]]
    for name, horizon in [("`solve`", YEARS), ("`solve`, 60 years, as in the explorer", 60)]:
        seconds = cpu_seconds(
            lambda i, h=horizon: paper.solve(horizon=h, exit_rate=0.03 + 1e-9 * i), 5
        )
        rows.append([name, duration(seconds), f"{plain / seconds:.1f}"])
    return (
        f"{table([f'Transition, {YEARS} years', 'CPU time', 'Times as fast'], rows)}\n\n"
        f"The two paths of wages differ by at most {gap:.0e}, since the plain one stops at its "
        "last year. The time of `solve` includes "
        "recovering the costs of moving, and at least 60 more years to check that wages settle."
    )


def panel(people):
    """Elapsed and CPU seconds, and this process's peak megabytes (Linux)."""
    economy, elapsed, cpu = paper.solve(horizon=YEARS - 1), [], []
    economy.simulate(10, seed=0)
    for seed in range(3):
        began = time.perf_counter(), time.process_time()
        economy.simulate(people, seed=seed, burn_in=0)
        elapsed.append(time.perf_counter() - began[0])
        cpu.append(time.process_time() - began[1])
    # ru_maxrss would inherit the parent's peak.
    peak = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    return statistics.median(elapsed), statistics.median(cpu), peak


def in_new_process(*arguments):
    # Spinning BLAS threads would count against the plain version's least squares.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, __file__, *map(str, arguments)]
    return subprocess.check_output(command, env=environment, text=True).strip()


def report():
    in_new_process("panel", 1)  # fills the cache of compiled code
    sizes = {n: [float(x) for x in in_new_process("panel", n).split()] for n in (40_000, 400_000)}
    rows = [
        [
            f"{n:,}",
            duration(elapsed),
            duration(cpu),
            f"{cpu / sizes[40_000][1]:.1f}",
            f"{mb:.0f} MB",
        ]
        for n, (elapsed, cpu, mb) in sizes.items()
    ]
    header = [f"People, {YEARS} years", "Elapsed", "CPU time", "CPU ratio", "Peak memory"]
    return (
        f"{in_new_process('transitions')}\n\n{table(header, rows)}\n\n"
        "Every year of every career is kept. Memory is the whole process's, imports included."
    )


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["transitions"]:
            print(transitions())
        case ["panel", people]:
            print(*panel(int(people)))
        case _:
            print(report())
