"""What the benchmarks share: CPU timers and Markdown tables."""

import resource
import subprocess
import time


def cpu_seconds(call, repeats, rounds=9):
    """The best over rounds of the CPU time of call(i), on all threads, after a warm-up call."""
    call(0)
    times = []
    for start in range(1, rounds * repeats + 1, repeats):
        began = time.process_time()
        for i in range(start, start + repeats):
            call(i)
        times.append((time.process_time() - began) / repeats)
    return min(times)


def process_seconds(command, rounds=9, **options):
    """The best CPU time of a new process and its children."""

    def used():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    times = []
    for _ in range(rounds):
        before = used()
        subprocess.run(command, check=True, capture_output=True, **options)
        times.append(used() - before)
    return min(times)


def duration(seconds):
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)
