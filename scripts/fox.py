"""Remakes models/fox.glb: a skinned fox of tubes, with three clips and one morph target.

It needs numpy. The fox faces +X, stands on y = 0, and is about 1.6 long.
"""

import json
import struct
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Point = tuple[float, float, float]

# Linear colours.
RUST: Point = (0.72, 0.17, 0.02)
CREAM: Point = (0.85, 0.78, 0.66)
SOOT: Point = (0.025, 0.018, 0.015)
SIDES: int = 12
RINGS_PER_SPAN: int = 3
KEYS: int = 24
# By glTF's numbers.
COMPONENT_TYPES: dict[str, int] = {"u1": 5121, "<u2": 5123, "<f4": 5126}
VERTICES, INDICES = 34962, 34963

# Each bone's parent, and where it starts.
BONES: dict[str, tuple[str | None, Point]] = {
    "hips": (None, (-0.25, 0.46, 0)),
    "chest": ("hips", (0.05, 0.46, 0)),
    "neck": ("chest", (0.29, 0.51, 0)),
    "head": ("neck", (0.42, 0.63, 0)),
    "tail": ("hips", (-0.36, 0.49, 0)),
    "brush": ("tail", (-0.55, 0.46, 0)),
    "tip": ("brush", (-0.74, 0.42, 0)),
}
# Each leg's bone in the body, and the x of its shoulder, its knee and its ankle.
LEGS: dict[str, tuple[str, Point]] = {"fore": ("chest", (0.21, 0.19, 0.21)), "hind": ("hips", (-0.25, -0.21, -0.29))}
SIDES_OF_BODY: dict[str, float] = {"left": -0.075, "right": 0.075}
for leg, (holder, along) in LEGS.items():
    for side, aside in SIDES_OF_BODY.items():
        parent: str = holder
        for part, x, y in zip(("thigh", "shin", "paw"), along, (0.43, 0.26, 0.09)):
            BONES[f"{side} {leg} {part}"] = (parent, (x, y, aside))
            parent = f"{side} {leg} {part}"


class Section(NamedTuple):
    """A circle of a tube, with the bone that moves it."""

    centre: Point
    radius: float
    bone: str
    colour: Point = RUST
    underside: Point | None = None


def tubes() -> list[list[Section]]:
    body: list[Section] = [
        Section((-0.40, 0.48, 0), 0.0, "hips"),
        Section((-0.36, 0.47, 0), 0.085, "hips"),
        Section((-0.24, 0.46, 0), 0.125, "hips"),
        Section((-0.06, 0.46, 0), 0.112, "hips", RUST, CREAM),
        Section((0.15, 0.45, 0), 0.14, "chest", RUST, CREAM),
        Section((0.29, 0.51, 0), 0.115, "chest", RUST, CREAM),
        Section((0.39, 0.60, 0), 0.088, "neck", RUST, CREAM),
        Section((0.48, 0.65, 0), 0.1, "head", RUST, CREAM),
        Section((0.57, 0.635, 0), 0.062, "head", RUST, CREAM),
        Section((0.67, 0.605, 0), 0.028, "head", RUST, CREAM),
        Section((0.685, 0.605, 0), 0.022, "head", SOOT),
        Section((0.705, 0.605, 0), 0.0, "head", SOOT),
    ]
    tail: list[Section] = [
        Section((-0.33, 0.49, 0), 0.03, "hips"),
        Section((-0.46, 0.48, 0), 0.055, "tail"),
        Section((-0.62, 0.45, 0), 0.092, "brush"),
        Section((-0.76, 0.42, 0), 0.08, "tip"),
        Section((-0.80, 0.41, 0), 0.068, "tip", CREAM),
        Section((-0.93, 0.40, 0), 0.0, "tip", CREAM),
    ]
    found: list[list[Section]] = [body, tail]
    for side, aside in SIDES_OF_BODY.items():
        found.append([Section((0.45, 0.70, 0.6 * aside), 0.046, "head"), Section((0.44, 0.85, 1.1 * aside), 0.0, "head", SOOT)])
        eye: list[tuple[float, float]] = [(0.535, 0.0), (0.55, 0.013), (0.565, 0.0)]
        found.append([Section((x, 0.682, 0.72 * aside), radius, "head", SOOT) for x, radius in eye])
        for leg, (holder, _) in LEGS.items():
            thigh, shin, paw = (f"{side} {leg} {part}" for part in ("thigh", "shin", "paw"))
            top, ankle = BONES[thigh][1], BONES[paw][1]
            found.append([
                Section((top[0], 0.53, 0.7 * aside), 0.0, holder),
                Section(top, 0.075 if leg == "hind" else 0.058, thigh),
                Section(BONES[shin][1], 0.036, thigh),
                Section((ankle[0], 0.15, aside), 0.024, shin, SOOT),
                Section((ankle[0] + 0.005, 0.04, aside), 0.024, paw, SOOT),
                Section((ankle[0] + 0.04, 0.022, aside), 0.024, paw, SOOT),
                Section((ankle[0] + 0.075, 0.015, aside), 0.0, paw, SOOT),
            ])
    return found


def unit(vectors: Array) -> Array:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def tube_vertices(sections: list[Section]) -> dict[str, Array]:
    """Rings of `SIDES` vertices. Between two sections, a vertex blends their bones."""
    steps: Array = np.linspace(0, len(sections) - 1, RINGS_PER_SPAN * (len(sections) - 1) + 1)
    before = np.minimum(steps.astype(int), len(sections) - 2)
    t: Array = (steps - before)[:, None]

    def blend(values: ArrayLike) -> Array:
        table: Array = np.array(values, float).reshape(len(sections), -1)
        return (1 - t) * table[before] + t * table[before + 1]

    centres, radii = blend([s.centre for s in sections]), blend([s.radius for s in sections])
    velocity: Array = np.gradient(centres, axis=0)
    tangents: Array = unit(velocity)
    across: Array = unit(np.cross(tangents, (0, 0, 1)))
    angles: Array = np.linspace(0, 2 * np.pi, SIDES, endpoint=False)[None, :, None]
    outwards: Array = np.cos(angles) * across[:, None] + np.sin(angles) * np.cross(tangents, across)[:, None]
    slope: Array = np.gradient(radii, axis=0) / np.linalg.norm(velocity, axis=1, keepdims=True)

    is_under: Array = np.clip(-3 * outwards[..., 1:2] - 0.6, 0, 1)
    upper, under = blend([s.colour for s in sections]), blend([s.underside or s.colour for s in sections])
    bones = np.array([list(BONES).index(section.bone) for section in sections])
    joints: Array = np.stack([bones[before], bones[before + 1], 0 * before, 0 * before], axis=1)
    weights: Array = np.hstack([1 - t, t, 0 * t, 0 * t])
    weights[joints[:, 0] == joints[:, 1]] = (1, 0, 0, 0)
    return {
        "POSITION": (centres[:, None] + radii[:, None] * outwards).reshape(-1, 3),
        "NORMAL": unit(outwards - (slope * tangents)[:, None]).reshape(-1, 3),
        "COLOR_0": ((1 - is_under) * upper[:, None] + is_under * under[:, None]).reshape(-1, 3),
        "JOINTS_0": np.repeat(joints * (weights > 0), SIDES, axis=0),
        "WEIGHTS_0": np.repeat(weights, SIDES, axis=0),
    }


def tube_corners(first: int, count: int) -> list[int]:
    corners: list[int] = []
    for ring in range(first, first + count - SIDES, SIDES):
        for side in range(SIDES):
            a, b = ring + side, ring + (side + 1) % SIDES
            corners += [a, b, b + SIDES, a, b + SIDES, a + SIDES]
    return corners


def wave(laps: Array, amplitude: float, lag: float) -> Array:
    return amplitude * np.sin(2 * np.pi * (laps - lag))


def gait(laps: Array, swing: float, lags: dict[str, float]) -> dict[str, Array]:
    """Each leg bone's angle about Z, in degrees. A leg folds while it swings forwards."""
    angles: dict[str, Array] = {}
    for leg, lag in lags.items():
        fold: Array = np.maximum(wave(laps, 1, lag - 0.2), 0) ** 2
        angles[f"{leg} thigh"] = wave(laps, swing, lag) + 0.4 * swing * fold
        angles[f"{leg} shin"] = -1.6 * swing * fold
        angles[f"{leg} paw"] = (-0.8 if "fore" in leg else 0.6) * swing * fold
    return angles


class Pose(NamedTuple):
    """For each key. The angles are in degrees, by bone."""

    about_z: dict[str, Array]
    about_y: dict[str, Array]
    lift: Array
    breath: Array


def survey(laps: Array) -> Pose:
    turns: dict[str, Array] = {"neck": wave(laps, 25, 0), "head": wave(laps, 30, 0.03), "tail": wave(2 * laps, 14, 0), "brush": wave(2 * laps, 18, 0.15)}
    return Pose({}, turns, 0 * laps, 0.5 + wave(3 * laps, 0.5, 0))


def walk(laps: Array) -> Pose:
    legs: dict[str, Array] = gait(laps, 22, {"left hind": 0, "left fore": 0.25, "right hind": 0.5, "right fore": 0.75})
    sway: dict[str, Array] = {"tail": wave(laps, 8, 0), "brush": wave(laps, 10, 0.15)}
    return Pose(legs | {"neck": wave(2 * laps, 3, 0) - 10}, sway, wave(2 * laps, 0.005, 0) - 0.008, 0 * laps)


def run(laps: Array) -> Pose:
    legs: dict[str, Array] = gait(laps, 46, {"left hind": 0, "right hind": 0.08, "left fore": 0.45, "right fore": 0.55})
    spine: dict[str, Array] = {"hips": wave(laps, 9, 0.08), "chest": wave(laps, -13, 0), "neck": wave(laps, 6, 0) - 18, "head": 14 + 0 * laps}
    tail: dict[str, Array] = {"tail": wave(laps, -12, 0.1) - 10, "brush": wave(laps, -12, 0.25), "tip": wave(laps, -14, 0.4)}
    return Pose(legs | spine | tail, {}, wave(laps, 0.035, 0.55) + 0.01, 0 * laps)


CLIPS: dict[str, tuple[float, Callable[[Array], Pose]]] = {"Survey": (4, survey), "Walk": (1, walk), "Run": (0.5, run)}


class Glb:
    def __init__(self) -> None:
        self.json: dict[str, Any] = {"asset": {"version": "2.0"}, "bufferViews": [], "accessors": []}
        self.binary: bytes = b""

    def accessor(self, values: ArrayLike, component: str = "<f4", target: int | None = None) -> int:
        rows = np.array(values).astype(component).reshape(len(values), -1)
        view: dict[str, int] = {"buffer": 0, "byteOffset": len(self.binary), "byteLength": rows.nbytes}
        self.json["bufferViews"].append(view | ({"target": target} if target else {}))
        self.binary += rows.tobytes() + bytes(-rows.nbytes % 4)

        kind: str = {1: "SCALAR", 16: "MAT4"}.get(rows.shape[1], f"VEC{rows.shape[1]}")
        bounds: dict[str, list[float]] = {"min": rows.min(axis=0).tolist(), "max": rows.max(axis=0).tolist()}
        index: int = len(self.json["accessors"])
        self.json["accessors"].append({"bufferView": index, "componentType": COMPONENT_TYPES[component], "count": len(rows), "type": kind} | bounds)
        return index

    def write(self, path: Path) -> None:
        text: bytes = json.dumps(self.json | {"buffers": [{"byteLength": len(self.binary)}]}, separators=(",", ":")).encode()
        text += b" " * (-len(text) % 4)
        chunks: bytes = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(self.binary), b"BIN") + self.binary
        path.write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks)


def add_mesh(glb: Glb) -> None:
    pieces: list[dict[str, Array]] = [tube_vertices(sections) for sections in tubes()]
    corners: list[int] = []
    first: int = 0
    for piece in pieces:
        corners += tube_corners(first, len(piece["POSITION"]))
        first += len(piece["POSITION"])

    vertices: dict[str, Array] = {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}
    near_ribs: Array = np.exp(-np.sum(((vertices["POSITION"] - (0.05, 0.44, 0)) / (0.15, 0.2, 1)) ** 2, axis=1, keepdims=True))
    primitive: dict[str, Any] = {
        "attributes": {name: glb.accessor(rows, "u1" if name == "JOINTS_0" else "<f4", VERTICES) for name, rows in vertices.items()},
        "indices": glb.accessor(corners, "<u2", INDICES),
        "targets": [{"POSITION": glb.accessor(0.025 * near_ribs * vertices["NORMAL"], target=VERTICES)}],
        "material": 0,
    }
    glb.json["meshes"] = [{"primitives": [primitive]}]
    glb.json["materials"] = [{"pbrMetallicRoughness": {"metallicFactor": 0, "roughnessFactor": 0.9}}]


def add_skeleton(glb: Glb) -> None:
    nodes: list[dict[str, Any]] = []
    inverse_binds: list[Array] = []
    for index, (name, (parent, start)) in enumerate(BONES.items()):
        offset: Array = np.subtract(start, BONES[parent][1] if parent else 0)
        nodes.append({"name": name, "translation": offset.round(6).tolist()})
        if parent:
            nodes[list(BONES).index(parent)].setdefault("children", []).append(index)
        inverse_binds.append(np.identity(4))
        inverse_binds[-1][3, :3] = np.negative(start)
    glb.json["skins"] = [{"joints": list(range(len(nodes))), "inverseBindMatrices": glb.accessor(inverse_binds)}]
    glb.json["nodes"] = [*nodes, {"name": "fox", "mesh": 0, "skin": 0}]
    glb.json |= {"scene": 0, "scenes": [{"nodes": [0, len(nodes)]}]}


def add_clip(glb: Glb, name: str, seconds: float, pose_at: Callable[[Array], Pose]) -> None:
    laps: Array = np.linspace(0, 1, KEYS + 1)
    pose: Pose = pose_at(laps)
    channels: list[tuple[int, str, Array]] = [(0, "translation", BONES["hips"][1] + np.outer(pose.lift, (0, 1, 0)))]
    for axis, angles in (((0, 0, 1), pose.about_z), ((0, 1, 0), pose.about_y)):
        for bone, degrees in angles.items():
            halves: Array = np.radians(degrees) / 2
            channels.append((list(BONES).index(bone), "rotation", np.column_stack([np.outer(np.sin(halves), axis), np.cos(halves)])))
    if pose.breath.any():
        channels.append((len(BONES), "weights", pose.breath))

    times: int = glb.accessor(seconds * laps)
    glb.json.setdefault("animations", []).append({
        "name": name,
        "samplers": [{"input": times, "output": glb.accessor(values)} for _, _, values in channels],
        "channels": [{"sampler": index, "target": {"node": node, "path": path}} for index, (node, path, _) in enumerate(channels)],
    })


if __name__ == "__main__":
    fox: Glb = Glb()
    add_mesh(fox)
    add_skeleton(fox)
    for clip, (length, poses) in CLIPS.items():
        add_clip(fox, clip, length, poses)
    fox.write(Path(__file__).resolve().parent.parent / "models/fox.glb")
