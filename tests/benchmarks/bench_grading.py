"""Time `macrolab grade` on classes of 10 and 100, to see whether it grows linearly."""

import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PAPER = "comin_gertler"
SIZES = (10, 100)


def macrolab(*words: object) -> float:
    started = time.perf_counter()
    command = [sys.executable, "-m", "macrolab", *map(str, words)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - started


def grade(solved: dict, size: int, folder: Path) -> float:
    """Seconds for the whole command, on `size` complete answers."""
    (folder / "class").mkdir(parents=True)
    for student in range(size):
        (folder / "class" / f"{student}.ipynb").write_text(json.dumps(solved), encoding="utf-8")
    seconds = macrolab("grade", PAPER, folder / "class", "--out", folder / "grades.csv")
    with open(folder / "grades.csv", encoding="utf-8-sig", newline="") as file:
        full_marks = sum(row["score"] == row["max_score"] for row in csv.DictReader(file))
    if full_marks != size:
        raise RuntimeError(f"Only {full_marks} of {size} right answers got full marks.")
    return seconds


def report(sizes: tuple[int, int] = SIZES) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        macrolab("assign", PAPER, "--out", folder, "--solutions")
        solved = json.loads((folder / f"{PAPER}.ipynb").read_text(encoding="utf-8"))
        seconds = [grade(solved, size, folder / str(size)) for size in sizes]
    rows = [f"| {n} | {s:.0f} | {s / n:.2f} |" for n, s in zip(sizes, seconds, strict=True)]
    extra = (seconds[1] - seconds[0]) / (sizes[1] - sizes[0])
    return "\n".join(
        [
            "| Submissions | Seconds | Seconds each |",
            "|---:|---:|---:|",
            *rows,
            "",
            f"Every submission is a complete answer to `{PAPER}`, and is run afresh, on "
            f"{os.cpu_count()} cores. A class {sizes[1] / sizes[0]:g} times as large takes "
            f"{seconds[1] / seconds[0]:.1f} times as long, and each further student adds "
            f"{extra:.2f} seconds. The times include starting up and checking the solution.",
        ]
    )


if __name__ == "__main__":
    print(report())
