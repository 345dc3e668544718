"""Do frames mesh and solve, whatever their sections and angles?

python tests/benchmarks/random_frames.py [--count 20] [--seed 2026] [--rounded]
"""

import argparse
import multiprocessing
import os
import tempfile
from pathlib import Path

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"  # one frame to a core

import numpy as np
import tomli_w

import fea

SHAPES = ("rectangle", "round", "pipe", "tube", "angle", "channel", "i")


def random_section(random, shape):
    height, width = (int(size) for size in random.integers(24, 41, 2))
    sizes = {"diameter": height} if shape in ("round", "pipe") else {"height": height, "width": width}
    return (
        {"shape": shape}
        | sizes
        | ({} if shape in ("round", "rectangle") else {"thickness": int(random.integers(3, 6))})
    )


def random_frame(random, shape):
    """A tree of three or four members that leave each joint at least 35° apart, in space."""
    nodes, arms, members = {"N0": np.zeros(3)}, {"N0": []}, []
    for index in range(1, random.integers(4, 6)):
        while True:
            start = "N0" if index == 1 else f"N{random.integers(1, index)}"
            direction = random.normal(size=3)
            direction /= np.linalg.norm(direction)
            end = nodes[start] + random.uniform(250, 400) * direction
            clear = all(
                np.linalg.norm((end + nodes[start]) / 2 - at) > 120 and np.linalg.norm(end - at) > 200
                for at in nodes.values()
            )
            if clear and all(direction @ arm < np.cos(np.radians(35)) for arm in arms[start]):
                break
        nodes[f"N{index}"], arms[f"N{index}"] = end, [-direction]
        arms[start].append(direction)
        members.append({"from": start, "to": f"N{index}"})
        if random.random() < 0.3:
            members[-1]["up"] = random.normal(size=3).tolist()
        if random.random() < 0.2:
            members[-1]["section"] = random_section(random, str(random.choice(SHAPES)))
    return {
        "material": "S355",
        "units": {"length": "mm", "force": "N"},
        "frame": {
            "section": random_section(random, shape),
            "nodes": {name: at.tolist() for name, at in nodes.items()},
            "members": members,
        },
        "support": [{"node": "N0", "type": "fixed"}],
        "load": [{"node": name, "force": random.normal(0, 15, 3).tolist()} for name in list(nodes)[1:]],
        "safety": {"factor": 1},
        "analysis": {"accuracy": 0.05},
    }


def round_corners(frame):
    """Radii like those of rolled and cold-formed steel."""
    for section in (frame["section"], *(m["section"] for m in frame["members"] if "section" in m)):
        if "height" in section:
            section["radius"] = (2 if section["shape"] == "tube" else 1) * section.get("thickness", 2)


def trial(seed, index, rounded):
    shape = SHAPES[index % len(SHAPES)]
    case = random_frame(np.random.default_rng((seed, index)), shape)
    if rounded:
        round_corners(case["frame"])
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "case.toml").write_text(tomli_w.dumps(case))
        try:
            result = fea.verify(folder)
        except fea.RunError as error:
            print(f"{index:>3} {shape:<10} FAILED: {error}", flush=True)
            return False, False, False
    balls = any("in a ball" in warning for warning in result.warnings)
    print(
        f"{index:>3} {shape:<10}{result.fea.dofs:>8,} unknowns "
        f"{result.timings.total:4.0f} s  stress gap "
        f"{result.comparison.max_difference or 0:5.1%}  {result.verdict}{', ball joints' * balls}",
        flush=True,
    )
    return True, bool(result.comparison.agrees), balls


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=20)
    parser.add_argument("--seed", type=int, default=2026)
    parser.add_argument("--rounded", action="store_true", help="give the sections corner radii")
    options = parser.parse_args()
    with multiprocessing.get_context("spawn").Pool() as pool:
        trials = [(options.seed, index, options.rounded) for index in range(options.count)]
        rows = pool.starmap(trial, trials, chunksize=1)
    solved, agreeing, balls = np.sum(rows, axis=0)
    print(f"{solved} of {len(rows)} solved; {agreeing} agree with beam theory; {balls} needed ball joints")
