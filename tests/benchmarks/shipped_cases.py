"""Wall time and peak memory of `fea run --no-plots`, with its mesher.

python tests/benchmarks/shipped_cases.py [CASE ...]
"""

import json
import sys
import tempfile
from pathlib import Path

from solvers import watch

if __name__ == "__main__":
    cases = [Path(name).resolve() for name in sys.argv[1:]]
    for case in cases or sorted(Path(__file__).resolve().parents[2].glob("cases/*")):
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, "-m", "fea", "run", case, "--no-plots", "--json"]
            output, row = watch(command, Path(folder))
        solid = json.loads(output)["fea"]
        print(
            f"{case.stem:24}{len(solid['history'])} meshes {solid['dofs']:9,} unknowns "
            f"{row['process']:6.1f} s {row['memory']:5.2f} GB",
            flush=True,
        )
