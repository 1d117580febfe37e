"""The measurements behind docs/performance.md. Run it through scripts/bench."""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
from PIL import Image, ImageFilter

ROOT: Path = Path(__file__).resolve().parent.parent
PROGRAMS: Path = Path(sys.argv[1]).resolve()
ROUNDS: int = 3
TEAPOT: str = f"patch '{ROOT}/models/teapot.patch'"
DEMO: Path = ROOT / "scenes/solar_system.xml"
DEMO_CAMERAS: tuple[str, ...] = ("overview", "earth", "jupiter", "saturn", "comet")
FULL: tuple[str, ...] = ("--detail", "full")
# Mesa then draws in software, but the engine takes it for a graphics card, and leaves everything to OpenGL.
AS_A_CARD: tuple[str, ...] = ("force_gl_renderer=card",)
# The same, but Mesa only checks each call, and draws nothing.
NULL_DRIVER: tuple[str, ...] = ("GALLIUM_NOOP=1", "GALLIUM_THREAD=0", *AS_A_CARD)
FROM_ABOVE: str = '<position y="110" z="150"/>'
CIRCLE: str = '<rotate angle="${random(360)}" time="${random(60, 130)}" y="1"/><translate x="${random(60, 100)}" y="${random(-4, 4)}"/>'
ELLIPSE: str = (
    '<orbit a="${random(60, 100)}" e="${random(0.3)}" inclination="${random(12)}" node="${random(360)}"'
    ' periapsis="${random(360)}" anomaly="${random(360)}" time="${random(60, 130)}" show="false"/>'
)


def world(camera: str, contents: str, light: str = "<light/>") -> str:
    return (
        '<world><default name="n" value="1"/><window width="1280" height="720"/>'
        f"<camera>{camera}</camera><lights>{light}</lights>{contents}</world>"
    )


def group(transform: str, recipe: str, inside: str = "", children: str = "") -> str:
    model: str = f'<models><model generate="{recipe}">{inside}</model></models>'
    return f"<group><transform>{transform}</transform>{model}{children}</group>"


def body(recipe: str, stretch: str = "1", inside: str = "", orbit: str = CIRCLE) -> str:
    """One member of a belt, with its own orbit, spin and size."""
    spin: str = '<rotate time="${random(2, 12)}" x="${random(-1, 1)}" y="1"/>'
    scale: str = f'<scale x="$size" y="${{size * {stretch}}}" z="$size"/>'
    return '<let name="size" value="${0.25 + 0.75 * random() ^ 3}"/>' + group(orbit + spin + scale, recipe, inside)


def repeated(contents: str, count: str = "$n") -> str:
    return f'<repeat count="{count}" index="i">{contents}</repeat>'


def workloads() -> dict[str, tuple[str, int, int]]:
    """Each scene with its parameter and the frames to time."""
    spheres: str = repeated(body("sphere 1 8 8"))
    texture: str = f'<texture file="{ROOT}/textures/moon.jpg"/>'
    rocks: str = repeated(body("asteroid 1 3 --seed ${i % 8}", "random(0.5, 1)", texture))
    loop: str = repeated('<point x="${10 * cos(i)}" y="${random(-3, 3)}" z="${10 * sin(i)}"/>', "6")
    scatter: str = '<translate x="${random(-70, 70)}" y="${random(-20, 20)}" z="${random(-70, 70)}"/>'
    riders: str = repeated(group(f'{scatter}<translate time="9" align="true">{loop}</translate>', f"{TEAPOT} 10"))
    chain: str = ""
    for _ in range(100):
        chain = group('<rotate time="${random(20, 60)}" x="0.2" y="1"/><translate x="0.9"/>', "torus 0.4 0.15 24 12", children=chain)
    pot: str = group('<rotate time="20" y="1"/><rotate angle="-90" x="1"/>', f"{TEAPOT} 128")
    return {
        "belt of 10,000 spheres": (world(FROM_ABOVE, spheres), 10_000, 10),
        "the same from inside": (world('<position x="80"/><lookAt x="88" z="-20"/>', spheres), 10_000, 20),
        "10,000 textured, stretched rocks": (world(FROM_ABOVE, rocks), 10_000, 3),
        "1,000 teapots on paths": (world(FROM_ABOVE, riders, '<light posy="200"/>'), 1000, 3),
        "50 chains, 100 groups deep": (world(FROM_ABOVE, repeated(chain), '<light posy="200"/>'), 50, 3),
        "one teapot of a million triangles": (world('<position y="3" z="4.2"/><lookAt y="1.4"/>', pot, '<light posy="9" posz="9"/>'), 1, 20),
    }


def run(*command: object) -> tuple[float, int, str]:
    """Seconds, peak megabytes and output."""
    began: float = time.perf_counter()
    with subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE, text=True) as child:
        output: str = child.stdout.read() if child.stdout else ""
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"failed: {command}")
    return time.perf_counter() - began, usage.ru_maxrss // 1024, output


def bench(count: int, frames: int, *options: str, scene: str = "a.xml", driver: tuple[str, ...] = ()) -> dict[str, float]:
    """`driver` has settings of the environment."""
    engine: list[object] = ["env", *driver, PROGRAMS / "engine"]
    parameter: str = "asteroids" if scene == str(DEMO) else "n"
    _, megabytes, output = run(*engine, "bench", scene, f"-D{parameter}={count}", "--frames", frames, "--no-guides", "--json", *options)
    return json.loads(output) | {"megabytes": megabytes}


def row(*cells: object) -> None:
    print("| " + " | ".join(f"{cell:.1f}" if isinstance(cell, float) else str(cell) for cell in cells) + " |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def race(count: int, frames: int, scene: str, full_driver: tuple[str, ...], driver: tuple[str, ...], *options: str) -> list[dict[str, float]]:
    """The figures with full detail and with the default, from the round with the median ratio."""
    def one_round() -> list[dict[str, float]]:
        full = bench(count, frames, *options, *FULL, "-o", "full.png", scene=scene, driver=full_driver)
        return [full, bench(count, frames, *options, "-o", "auto.png", scene=scene, driver=driver)]

    rounds = [one_round() for _ in range(ROUNDS)]
    return sorted(rounds, key=lambda pair: pair[0]["ms_per_frame"] / pair[1]["ms_per_frame"])[ROUNDS // 2]


def gain(full: dict[str, float], auto: dict[str, float]) -> str:
    return f"{full['ms_per_frame'] / auto['ms_per_frame']:.1f}x"


def image_error() -> str:
    """The absolute difference of the last race's images after a 2-pixel blur, as a fraction of the full one's light."""
    blur = ImageFilter.GaussianBlur(2)
    full, auto = (np.asarray(Image.open(name).convert("RGB").filter(blur), dtype=float) for name in ("full.png", "auto.png"))
    return f"{100 * np.abs(auto - full).sum() / full.sum():.1f} %"


def card() -> None:
    heading("workload", "full, ms", "auto, ms", "gain", "triangles, full", "triangles, auto", "points", "draws")
    orbits: str = repeated(body("sphere 1 8 8", orbit=ELLIPSE))
    planet: str = '<transform><orbit a="9" time="90"/><rotate time="40" y="1"/></transform>'
    scenes: dict[str, tuple[str, int]] = {
        "100,000 spheres on circles": (world(FROM_ABOVE, repeated(body("sphere 1 8 8"))), 100_000),
        "100,000 on eccentric orbits": (world(FROM_ABOVE, orbits), 100_000),
        "the same round a moving planet": (world(FROM_ABOVE, f"<group>{planet}{orbits}</group>"), 100_000),
        "the demo with 100,000 rocks": ("", 100_000),
    } | {name: (scene, count) for name, (scene, count, _) in workloads().items()}
    for name, (scene, count) in scenes.items():
        Path("a.xml").write_text(scene)
        full, auto = race(count, 60, "a.xml" if scene else str(DEMO), NULL_DRIVER, NULL_DRIVER)
        counts: list[str] = [f"{number:,}" for number in (full["triangles"], auto["triangles"], auto["points"])]
        row(name, f"{full['ms_per_frame']:.2f}", f"{auto['ms_per_frame']:.2f}", gain(full, auto), *counts, auto["draw_calls"])


def growth() -> None:
    heading("orbits", "ms a frame", "ns a body", "first frame, s", "peak MB")
    Path("a.xml").write_text(world(FROM_ABOVE, repeated(body("sphere 1 8 8", orbit=ELLIPSE))))
    for count in (1000, 10_000, 100_000, 1_000_000):
        rounds = [bench(count, 60, driver=NULL_DRIVER) for _ in range(ROUNDS)]
        figures = sorted(rounds, key=lambda one: one["ms_per_frame"])[ROUNDS // 2]
        each: int = round(1e6 * figures["ms_per_frame"] / count)
        row(f"{count:,}", f"{figures['ms_per_frame']:.2f}", each, f"{figures['first_frame_ms'] / 1000:.2f}", figures["megabytes"])


def samples() -> None:
    """The samples that pass the depth test in one frame of the demo, as apitrace counts them."""
    heading("", *DEMO_CAMERAS)
    millions: list[float] = []
    for camera in DEMO_CAMERAS:
        trace: str = f"{camera}.trace"
        options: list[str] = ["--camera", camera, "--size", "1920x1080", "--quality", "medium", "--frames", "1"]
        run("env", *AS_A_CARD, "apitrace", "trace", "--api", "egl", "-o", trace, PROGRAMS / "engine", "bench", DEMO, *options)
        calls: list[list[str]] = [line.split() for line in run("xvfb-run", "-a", "eglretrace", "--ppd", trace)[2].splitlines()]
        drawn: int = sum(int(call[-3]) for call in calls if call[:1] == ["call"] and call[-1].startswith("glDraw"))
        # The frame that warms up is traced too.
        millions.append(drawn / 2 / 1e6)
    row("million samples", *millions)


def software() -> None:
    heading("workload", "full, ms", "through OpenGL", "image error", "with the CPU rasteriser", "image error")
    for name, (scene, count, timed) in workloads().items():
        Path("a.xml").write_text(scene)
        cells: list[object] = []
        for driver in (AS_A_CARD, ()):
            full, auto = race(count, timed, "a.xml", AS_A_CARD, driver)
            cells += [gain(full, auto), image_error()]
        row(name, full["ms_per_frame"], *cells)


def demo() -> None:
    heading("camera", "full, ms", "auto, ms", "gain", "image error")
    for camera in DEMO_CAMERAS:
        full, auto = race(2500, 10, str(DEMO), (), (), "--camera", camera)
        row(camera, full["ms_per_frame"], auto["ms_per_frame"], gain(full, auto), image_error())


def formulas() -> None:
    """The belt of spheres on spins, and the same belt driven by formulas of the time."""
    heading("100,000 groups", "ms a frame", "beside spins", "null driver, ms", "beside spins")
    values: str = "".join(
        f'<let name="{name}" value="${{{value}}}"/>'
        for name, value in (("r", "random(60, 100)"), ("y", "random(-4, 4)"), ("lap", "random(60, 130)"), ("start", "random()"), ("size", "0.25 + 0.75 * random() ^ 3"))
    )
    spin: str = '<rotate angle="${360 * start}" time="$lap" y="1"/>'
    anomaly: str = "tau * (start + t / lap)"
    motions: dict[str, str] = {
        "spins": f'{spin}<translate x="$r" y="$y"/>',
        "a formula for the angle": '<rotate angle="${360 * (start + t / lap)}" y="1"/><translate x="$r" y="$y"/>',
        "spins, and a formula that bobs": f'{spin}<translate x="$r" y="${{y * sin(3 * t + tau * start)}}"/>',
        "spins, and a damped one, which may overflow": f'{spin}<translate x="$r" y="${{y * exp(-t / lap) * cos(3 * t)}}"/>',
        "formulas for x and z": f'<translate x="${{r * cos({anomaly})}}" y="$y" z="${{-r * sin({anomaly})}}"/>',
    }
    inside: dict[str, str] = {"spins, and a formula for the colour": '<color><diffuse R="${128 + 127 * sin(t + tau * start)}" G="90"/></color>'}
    motions |= {name: motions["spins"] for name in inside}
    scenes: list[str] = [f"motion{index}.xml" for index in range(len(motions))]
    for scene, (name, steps) in zip(scenes, motions.items()):
        contents: str = values + group(f'{steps}<scale x="$size" y="$size" z="$size"/>', "sphere 1 8 8", inside.get(name, ""))
        Path(scene).write_text(world(FROM_ABOVE, repeated(contents)))

    columns: list[list[object]] = []
    for driver in ((), NULL_DRIVER):
        rounds = [[bench(100_000, 20, scene=scene, driver=driver)["ms_per_frame"] for scene in scenes] for _ in range(ROUNDS)]
        columns.append([median(times[index] for times in rounds) for index in range(len(scenes))])
        columns.append([f"{median(times[index] / times[0] for times in rounds):.2f}" for index in range(len(scenes))])
    for cells in zip(motions, *columns):
        row(*cells)


def characters() -> None:
    """A hundred foxes that run, each at its own phase, beside the same at rest."""
    heading("100 foxes", "at rest, ms", "running, ms", "ratio")
    place: str = '<transform><translate x="${2 * (i % 10) - 9}" z="${1.5 * floor(i / 10) - 7}"/></transform>'
    # A copy without the clips spares the note that lists them.
    run(PROGRAMS / "generator", "convert", ROOT / "models/fox.glb", "rigid.glb")
    running: str = f'file="{ROOT}/models/fox.glb" animation="Run" phase="${{random()}}"'
    for scene, model in (("rest.xml", 'file="rigid.glb"'), ("run.xml", running)):
        fox: str = f"<group>{place}<models><model {model}/></models></group>"
        Path(scene).write_text(world('<position y="7" z="14"/>', repeated(fox), '<light posy="20" posz="9"/>'))
    for name, options, driver in (("classic", (), ()), ("modern", ("--shading", "modern"), ()), ("null driver", (), NULL_DRIVER)):
        rounds = [
            [bench(100, 20, *FULL, *options, scene=scene, driver=driver)["ms_per_frame"] for scene in ("rest.xml", "run.xml")]
            for _ in range(ROUNDS)
        ]
        at_rest, playing = sorted(rounds, key=lambda pair: pair[1] / pair[0])[ROUNDS // 2]
        row(name, f"{at_rest:.2f}", f"{playing:.2f}", f"{playing / at_rest:.2f}")


def files() -> None:
    heading("job", "ms", "beside", "ms", "ratio")
    dice: random.Random = random.Random(1)

    def rock() -> str:
        a, b, c, d = (f"{dice.uniform(1, 99):.3f}" for _ in range(4))
        orbit: str = f'<rotate angle="{a}" time="{b}" y="1"/><translate x="{c}" y="{d}"/>'
        return group(f'{orbit}<rotate time="{a}" x="{b}" y="1"/><scale x="{c}" y="{c}" z="{c}"/>', "sphere 1 8 8")

    Path("written.xml").write_text(world(FROM_ABOVE, "\n".join(rock() for _ in range(100_000))))
    Path("a.xml").write_text(world(FROM_ABOVE, repeated(body("sphere 1 8 8"), "100000")))
    rows = (",".join(f"{dice.uniform(0, most):.5f}" for most in (9, 0.3, 20, 360)) for _ in range(1_000_000))
    Path("orbits.csv").write_text("\n".join(["a,e,i,ma", *rows]))
    orbit: str = '<orbit a="${{1 + {}}}" e="${{{}}}" inclination="${{{}}}" anomaly="${{{}}}" time="9" show="false"/>'
    listed: str = group(orbit.format("a", "e", "i", "ma"), "sphere 1 8 8")
    Path("table.xml").write_text(world(FROM_ABOVE, f'<repeat file="orbits.csv">{listed}</repeat>'))
    counted: str = group(orbit.format("random(9)", "random(0.3)", "random(20)", "random(360)"), "sphere 1 8 8")
    Path("counted.xml").write_text(world(FROM_ABOVE, repeated(counted, "1000000")))
    engine, generator = PROGRAMS / "engine", PROGRAMS / "generator"
    write: list[object] = [generator, "patch", ROOT / "models/teapot.patch", 128]
    copy: list[object] = ["dd", "if=pot.3d", "of=out.3d", "bs=1M", "status=none"]
    info: list[object] = [generator, "info", "pot.3d"]
    check: list[object] = [generator, "check", "pot.3d", "--json"]
    run(*write, "pot.3d")
    Path("spheres.xml").write_text(world(FROM_ABOVE, repeated(body("sphere 1 64 32"), "300")))
    run(engine, "export", "spheres.xml", "--time", "0", "-o", "spheres.glb")
    for name, job, other_name, other in (
        ("write the teapot at level 128", [*write, "out.3d"], "`dd` copying it", copy),
        ("read it, with `engine check`", [engine, "check", "pot.3d"], "`dd` copying it", copy),
        ("read and measure it, with `generator info`", info, "`dd` copying it", copy),
        ("check it, with `generator check`", check, "`generator info`", info),
        ("check it against its recipe", [*check, "--against", f"{TEAPOT} 128"], "`generator info`", info),
        ("load 100,000 rocks from a `repeat`", [engine, "check", "a.xml"], "the same written out", [engine, "check", "written.xml"]),
        ("load a million orbits from a table", [engine, "check", "table.xml"], "a `repeat` of as many", [engine, "check", "counted.xml"]),
        ("load the `.glb` export of 300 spheres", [engine, "check", "spheres.glb"], "their scene", [engine, "check", "spheres.xml"]),
    ):
        times: list[list[float]] = [[], []]
        for _ in range(7):
            for spent, command in zip(times, (job, other)):
                Path("out.3d").unlink(missing_ok=True)
                spent.append(1000 * run(*command)[0])
        row(name, round(median(times[0])), other_name, round(median(times[1])), f"{median(times[0]) / median(times[1]):.2f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for table in (card, growth, samples, software, demo, formulas, characters, files):
            if table.__name__ in sys.argv[2:] or len(sys.argv) == 2:
                table()
