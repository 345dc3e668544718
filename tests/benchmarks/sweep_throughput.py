"""Two workers against one, each with a single thread.

python tests/benchmarks/sweep_throughput.py
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

CASE = Path(__file__).parents[2] / "cases" / "slicer_carriage_shaft"
VARY = "shaft.segments.0.diameter=14:25:40"


def seconds(workers):
    with tempfile.TemporaryDirectory() as out:
        command = ["sweep", CASE, "--vary", VARY, "--out", out, "--workers", str(workers), "--no-plots"]
        single = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        start = time.perf_counter()
        subprocess.run([sys.executable, "-m", "fea", *command], env=single, check=True, capture_output=True)
        return time.perf_counter() - start


if __name__ == "__main__":
    one, two = seconds(1), seconds(2)
    print(f"one worker {one:.1f} s, two workers {two:.1f} s: {one / two:.2f} times the throughput")
