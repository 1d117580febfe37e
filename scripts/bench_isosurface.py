"""Times `generator isosurface` and `volume` at 256 cubed beside scikit-image, in turn, and prints the medians."""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy
from skimage.measure import marching_cubes

POINTS = 256
SIZE = 6
ROUNDS = 5
FORMULAS = {
    "ball": "x^2 + y^2 + z^2 - 7",
    "tangle": "x^4 - 5*x^2 + y^4 - 5*y^2 + z^4 - 5*z^2 + 11.8",
    "gyroid": "sin(3*x)*cos(3*y) + sin(3*y)*cos(3*z) + sin(3*z)*cos(3*x)",
}


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def compare(generator: str, name: str, formula: str, folder: Path) -> None:
    steps = numpy.linspace(-SIZE / 2, SIZE / 2, POINTS, dtype="<f4")
    z, y, x = numpy.meshgrid(steps, steps, steps, indexing="ij", sparse=True)
    values = eval(formula.replace("^", "**"), {"x": x, "y": y, "z": z, "sin": numpy.sin, "cos": numpy.cos})
    header = f"NRRD0004\ntype: float\ndimension: 3\nsizes: {POINTS} {POINTS} {POINTS}\nendian: little\nencoding: raw\n\n"
    (folder / "a.nrrd").write_bytes(header.encode() + (-values).tobytes())

    def generate(*recipe: str) -> None:
        subprocess.run([generator, *recipe, "out.glb"], cwd=folder, check=True)

    # Ours are whole commands, with reading and writing. Theirs is one call, on values already in memory.
    runs: list[Callable[[], object]] = [
        lambda: marching_cubes(values, 0),
        lambda: generate("isosurface", formula, str(SIZE), str(POINTS - 1)),
        lambda: generate("volume", "a.nrrd", "0"),
    ]
    rounds = [[seconds(run) for run in runs] for _ in range(ROUNDS)]
    theirs, from_formula, from_file = (statistics.median(times) for times in zip(*rounds))
    print(f"{name}: scikit-image {theirs:.3f} s, isosurface {theirs / from_formula:.1f}x, volume {theirs / from_file:.1f}x")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for entry in FORMULAS.items():
            compare(str(Path(sys.argv[1]).resolve()), *entry, Path(scratch))
