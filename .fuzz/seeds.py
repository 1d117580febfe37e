"""seeds.py GENERATOR CORPUS: writes a small valid file of each kind that the fuzz targets read."""

import base64
import gzip
import json
import shutil
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
POINTS = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
FACES = [(0, 2, 1), (0, 1, 3), (0, 3, 2), (1, 2, 3)]
MATERIALS = "newmtl red\nKd 1 0 0\nd 0.5\nnewmtl glow\nKe 0 1 0\nNs 50\n"


def words(numbers: tuple[float, ...]) -> str:
    return " ".join(map(str, numbers))


def obj() -> str:
    lines = ["mtllib painted.mtl", "vt 0 0", "vn 0 0 1"]
    lines += [f"v {words(point)}" for point in POINTS]
    for material, face in zip(["red", "red", "glow", "glow"], FACES):
        lines += [f"usemtl {material}", "f " + " ".join(f"{index + 1}/1/1" for index in face)]
    return "\n".join(lines + ["l 1 2 3", "p 1", ""])


def text_stl() -> str:
    lines = ["solid seed"]
    for face in FACES:
        lines += ["facet normal 0 0 0", "outer loop"]
        lines += [f"vertex {words(POINTS[index])}" for index in face]
        lines += ["endloop", "endfacet"]
    return "\n".join(lines + ["endsolid seed", ""])


def text_ply(face_header: list[str], faces: list[str]) -> str:
    lines = ["ply", "format ascii 1.0", "comment TextureFile a.png", "element vertex 4"]
    lines += [f"property float {axis}" for axis in "xyz"]
    lines += [f"property uchar {channel}" for channel in ("red", "green", "blue")]
    lines += face_header + ["end_header"]
    lines += [f"{words(point)} 255 0 9" for point in POINTS]
    return "\n".join(lines + faces + [""])


def text_gltf(glb: bytes) -> dict:
    """The same model with its buffer inline."""
    (json_length,) = struct.unpack_from("<I", glb, 12)
    document = json.loads(glb[20 : 20 + json_length])
    buffer = base64.b64encode(glb[28 + json_length :]).decode()
    document["buffers"][0]["uri"] = f"data:application/octet-stream;base64,{buffer}"
    return document


def add_optional_features(document: dict) -> None:
    """Adds the parts of glTF that our writer never uses."""
    transform = {"KHR_texture_transform": {"offset": [0, 1], "scale": [2, 2], "rotation": 1}}
    texture = {"index": 0, "texCoord": 0, "extensions": transform}
    document["images"] = [{"bufferView": 0, "mimeType": "image/png"}, {"uri": "a%20b.png"}]
    document["samplers"] = [{"wrapS": 33071, "wrapT": 33648}]
    document["textures"] = [{"source": 0, "sampler": 0}, {"source": 1}]
    document["materials"][0] = {
        "pbrMetallicRoughness": {"baseColorTexture": texture},
        "normalTexture": {"index": 1, "scale": 1},
        "alphaMode": "MASK",
    }

    mesh = document["meshes"][0]
    primitive = mesh["primitives"][0]
    positions = primitive["attributes"]["POSITION"]
    primitive.update(mode=5, targets=[{"POSITION": positions}])
    mesh["weights"] = [0.5]
    document["accessors"][positions]["sparse"] = {
        "count": 1,
        "indices": {"bufferView": 0, "componentType": 5121},
        "values": {"bufferView": 0},
    }
    document["skins"] = [{"joints": [0]}]
    document["nodes"] = [{"children": [1], "scale": [1, -1, 1]}, {"mesh": 0, "skin": 0}]
    document["scenes"] = [{"nodes": [0]}]


def rigged_gltf() -> dict:
    """A skinned, morphing triangle and an instanced one, with a channel of each kind."""
    numbers = struct.pack("<24f", 0, 0.5, 1, 1, 0, 0, 0, 1, 0, 1, 0, 0, 0.5, 0.5, 0, 0, 1, 0, 0, 1, 0, 1, 1, 0)
    shapes = [("VEC3", 3), ("VEC4", 3), ("SCALAR", 3), ("SCALAR", 1), ("MAT4", 1)]
    vectors, fours, times, one_time, matrix = range(len(shapes))
    skinned = {"attributes": {"POSITION": vectors, "JOINTS_0": fours, "WEIGHTS_0": fours}, "targets": [{"POSITION": vectors}]}
    instancing = {"attributes": {"TRANSLATION": vectors, "ROTATION": fours, "SCALE": vectors}}
    channels = [
        (1, "translation", times, vectors, "STEP"),
        (2, "rotation", times, fours, "LINEAR"),
        (3, "rotation", one_time, fours, "CUBICSPLINE"),
        (0, "weights", times, times, "LINEAR"),
    ]
    samplers = [{"input": keys, "output": values, "interpolation": how} for _, _, keys, values, how in channels]
    targets = [{"sampler": index, "target": {"node": node, "path": path}} for index, (node, path, *_) in enumerate(channels)]
    return {
        "asset": {"version": "2.0"},
        "buffers": [{"byteLength": len(numbers), "uri": f"data:;base64,{base64.b64encode(numbers).decode()}"}],
        "bufferViews": [{"buffer": 0, "byteLength": len(numbers)}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "type": kind, "count": count} for kind, count in shapes],
        "meshes": [{"primitives": [skinned], "weights": [0.5]}, {"primitives": [{"attributes": {"POSITION": vectors}}]}],
        "nodes": [{"mesh": 0, "skin": 0}, {"children": [2, 3]}, {}, {"mesh": 1, "extensions": {"EXT_mesh_gpu_instancing": instancing}}],
        "skins": [{"joints": [1, 2]}, {"joints": [2], "inverseBindMatrices": matrix}],
        "animations": [{"name": "Go", "samplers": samplers, "channels": targets}],
    }


def write_playing_models(folder: Path) -> None:
    (folder / "rigged.gltf").write_text(json.dumps(rigged_gltf(), separators=(",", ":")))


def write_models(generator: str, folder: Path) -> None:
    for extension in ("3d", "obj", "glb", "stl", "ply"):
        subprocess.run([generator, "box", "2", "1", folder / f"box.{extension}"], check=True)

    (folder / "painted.obj").write_text(obj())
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "painted.mtl").write_text(MATERIALS)
        source = shutil.copy(folder / "painted.obj", scratch)
        subprocess.run([generator, "convert", source, folder / "painted.glb"], check=True)
    document = text_gltf((folder / "painted.glb").read_bytes())
    (folder / "painted.gltf").write_text(json.dumps(document, separators=(",", ":")))
    add_optional_features(document)
    (folder / "features.gltf").write_text(json.dumps(document, separators=(",", ":")))

    write_playing_models(folder)

    (folder / "text.stl").write_text(text_stl())
    indices = "property list uchar int vertex_indices"
    textured = ["element face 4", indices, "property list uchar float texcoord"]
    faces = [f"3 {words(face)} 6 0 0 1 0 0 1" for face in FACES]
    (folder / "faces.ply").write_text(text_ply(textured, faces))
    (folder / "strips.ply").write_text(text_ply(["element tristrips 1", indices], ["8 0 1 2 3 -1 1 0 3"]))
    (folder / "points.ply").write_text(text_ply([], []))

    corners = [words(POINTS[index]) for face in FACES for index in face]
    indexed = ["4 4", *map(words, POINTS), *map(words, FACES)]
    (folder / "positions.3d").write_text("\n".join(corners))
    (folder / "indexed.3d").write_text("\n".join(indexed))


def write_volumes(folder: Path) -> None:
    values = [0] * 13 + [100] + [0] * 13
    kinds = {"uchar": "B", "short": "h", "uint": "I", "float": "f", "double": "d"}
    fields = ["spacings: 1 2 nan", "space directions: (1,0,0) (0,1,0) (0,0,-1)", "byte skip: -1", "line skip: 0", "data file: a"]
    for (kind, code), field in zip(kinds.items(), fields):
        for encoding, endian, order in (("raw", "little", "<"), ("gzip", "big", ">")):
            header = f"NRRD0004\ntype: {kind}\nsizes: 3 3 3\nendian: {endian}\nencoding: {encoding}\n{field}\n\n"
            data = struct.pack(f"{order}27{code}", *values)
            if encoding == "gzip":
                data = gzip.compress(data, mtime=0)
            (folder / f"{kind}_{encoding}.nrrd").write_bytes(header.encode() + data)


def write_recipes(folder: Path) -> None:
    for sweep in ROOT.glob("models/*.swp"):
        shutil.copy(sweep, folder)
    points = [f"{column}, {row * column % 3}, {row}" for row in range(4) for column in range(4)]
    patch = ["1", ", ".join(map(str, range(16))), "16", *points]
    (folder / "one.patch").write_text("\n".join(patch))
    (folder / "command").write_text("generator sphere 1 8 8 sphere.3d")
    write_volumes(folder)


def write_scenes(folder: Path) -> None:
    for scene in ROOT.glob("scenes/**/*.xml"):
        shutil.copy(scene, folder)


def main(generator: str, corpus: str) -> None:
    models, playing, recipes, scenes = (Path(corpus, target) for target in ("model", "playing_model", "recipe_file", "scene"))
    for folder in (models, playing, recipes, scenes):
        folder.mkdir(parents=True, exist_ok=True)
    write_models(generator, models)
    write_playing_models(playing)
    write_recipes(recipes)
    write_scenes(scenes)


if __name__ == "__main__":
    main(*sys.argv[1:])
