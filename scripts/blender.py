"""blender.py ENGINE SCENE...: see scripts/check-blender."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import bpy
from mathutils import Vector

SPAN: str = "0..20"
# Poses a second, chosen to fall between keys and between Blender's frames.
RATE: str = "1.37"
MAX_RELATIVE_ERROR: float = 1e-3


def place(columns: list[float]) -> Vector:
    """In Blender, Z is up."""
    x, y, z = columns[12:15]
    return Vector((x, -z, y))


def worst_relative_error(engine: str, scene: str) -> float:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    with tempfile.TemporaryDirectory() as folder:
        file: Path = Path(folder) / "scene.glb"
        subprocess.run([engine, "export", scene, "--time", SPAN, "-o", file], check=True)
        bpy.ops.import_scene.gltf(filepath=str(file), loglevel=40)

    lines: list[bytes] = subprocess.check_output([engine, "pose", scene, "--time", SPAN, "--fps", RATE]).splitlines()
    places: list[Vector] = []
    worst: float = 0
    for pose in map(json.loads, lines):
        frame, subframe = divmod(pose["time"] * bpy.context.scene.render.fps, 1)
        bpy.context.scene.frame_set(int(frame), subframe=subframe)
        for name, columns in pose["groups"].items():
            places.append(place(columns))
            worst = max(worst, (bpy.data.objects[name].matrix_world.translation - places[-1]).length)

    size: float = max(max(axis) - min(axis) for axis in zip(*places))
    return worst / size


def main(engine: str, *scenes: str) -> int:
    errors: dict[str, float] = {scene: worst_relative_error(engine, scene) for scene in scenes}
    for scene, error in errors.items():
        print(f"{scene}: no named group is off by more than {1000 * error:.2f} thousandths of the scene's size")
    return int(max(errors.values()) > MAX_RELATIVE_ERROR)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
