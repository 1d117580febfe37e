"""blender_outlines.py ENGINE MODEL...: see scripts/check-blender.

Blender poses each clip of each glTF file at a few moments, and its triangles are filled into a mask.
The engine draws the same moments. The score is the masks' intersection over their union.
"""

import json
import struct
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.sax.saxutils import quoteattr

import bpy
import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

SIDE: int = 500
# Blender's mask is drawn this many times as large, since Pillow fills every pixel that an edge touches.
OVERSAMPLING: int = 8
# Fractions of a clip, chosen to fall between its keys.
MOMENTS: tuple[float, ...] = (0.13, 0.41, 0.77)
LEAST_SCORE: float = 0.97
TOWARDS_EYE: NDArray[np.float64] = np.array([0.6, 0.0, 0.8])
RIGHT: NDArray[np.float64] = np.array([0.8, 0.0, -0.6])
UP: NDArray[np.float64] = np.array([0.0, 1.0, 0.0])


def with_one_clip(file: bytes, clip: int) -> bytes:
    is_binary: bool = file.startswith(b"glTF")
    start, end = (20, 20 + int.from_bytes(file[12:16], "little")) if is_binary else (0, len(file))
    document: dict[str, Any] = json.loads(file[start:end])
    text: bytes = json.dumps(document | {"animations": [document["animations"][clip]]}).encode()
    if not is_binary:
        return text
    text += b" " * (-len(text) % 4)
    return struct.pack("<4sIII4s", b"glTF", 2, start + len(text) + len(file) - end, len(text), b"JSON") + text + file[end:]


def import_clip(model: Path, clip: int) -> None:
    """Blender gets no other clip, since one would leave its pose on the bones that this one does not move."""
    bpy.ops.wm.read_factory_settings(use_empty=True)
    with tempfile.TemporaryDirectory() as folder:
        for other in set(model.parent.iterdir()) - {model}:
            Path(folder, other.name).symlink_to(other)
        Path(folder, model.name).write_bytes(with_one_clip(model.read_bytes(), clip))
        bpy.ops.import_scene.gltf(filepath=str(Path(folder, model.name)), loglevel=40, disable_bone_shape=True)


def triangles() -> NDArray[np.float64]:
    """As they are posed now, with +Y up."""
    found: list[NDArray[np.float64]] = []
    for instance in bpy.context.evaluated_depsgraph_get().object_instances:
        if instance.object.type == "MESH":
            mesh = instance.object.to_mesh()
            points = np.array([instance.matrix_world @ vertex.co for vertex in mesh.vertices])
            found.extend(points[list(triangle.vertices)] for triangle in mesh.loop_triangles)
    return np.array(found)[..., [0, 2, 1]] * (1, 1, -1)


def blender_mask(corners: NDArray[np.float64], centre: NDArray[np.float64], height: float) -> NDArray[np.bool_]:
    side: int = SIDE * OVERSAMPLING
    pixels = np.stack([(corners - centre) @ RIGHT, (centre - corners) @ UP], axis=-1) * side / height + side / 2
    image: Image.Image = Image.new("L", (side, side))
    draw: ImageDraw.ImageDraw = ImageDraw.Draw(image)
    for triangle in pixels:
        draw.polygon([tuple(corner) for corner in triangle], fill=255)
    return np.array(image.reduce(OVERSAMPLING)) > 127


def engine_mask(engine: str, model: Path, clip: int, time: float, centre: NDArray[np.float64], height: float) -> NDArray[np.bool_]:
    def vector(value: NDArray[np.float64]) -> str:
        return " ".join(f'{axis}="{number}"' for axis, number in zip("xyz", value))

    with tempfile.TemporaryDirectory() as folder:
        scene, image = Path(folder) / "scene.xml", Path(folder) / "image.png"
        scene.write_text(
            f'<world><window width="{SIDE}" height="{SIDE}"/><lights><light/></lights><camera>'
            f"<position {vector(centre + 2 * height * TOWARDS_EYE)}/><lookAt {vector(centre)}/>"
            f'<projection orthographic="{height}" near="{height}" far="{3 * height}"/></camera>'
            f'<model file={quoteattr(str(model))} animation="{clip}" sides="2"/></world>'
        )
        options: list[str] = ["--time", str(time), "--no-guides", "--transparent"]
        subprocess.run([engine, "render", scene, *options, "-o", image], check=True, capture_output=True)
        return np.array(Image.open(image))[..., 3] > 127


def scores(engine: str, model: Path) -> Iterator[float]:
    info: bytes = subprocess.run([Path(engine).with_name("generator"), "info", model, "--json"], capture_output=True).stdout
    for clip in json.loads(info)["animations"]:
        import_clip(model, clip["number"])
        for time in (fraction * clip["seconds"] for fraction in MOMENTS):
            frame, subframe = divmod(time * bpy.context.scene.render.fps, 1)
            bpy.context.scene.frame_set(int(frame), subframe=subframe)
            corners = triangles()
            low, high = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
            centre, height = (low + high) / 2, float(np.linalg.norm(high - low))
            theirs = blender_mask(corners, centre, height)
            ours = engine_mask(engine, model, clip["number"], time, centre, height)
            yield (theirs & ours).sum() / (theirs | ours).sum()


def main(engine: str, *models: str) -> int:
    worst: list[float] = []
    for model in models:
        worst.append(min(scores(engine, Path(model).resolve())))
        print(f"{model}: the outlines agree to {100 * worst[-1]:.1f} % or more", flush=True)
    return int(min(worst) < LEAST_SCORE)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
