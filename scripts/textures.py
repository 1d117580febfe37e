"""textures.py MILKY_WAY: draws the crater maps, and adds a grain of stars to a smooth image of the Milky Way.

It needs numpy and pillow, and writes into textures/.
"""

import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Field = NDArray[np.float64]

FOLDER: Path = Path(__file__).parent.parent / "textures"
CRATER_SIDE: int = 768
CRATERS: int = 1500
SKY_SIZE: tuple[int, int] = (4096, 2048)

random: np.random.Generator = np.random.default_rng(1)


def fractal(side: int, steepness: float) -> Field:
    """Noise that tiles, with a spread of 1."""
    frequency: Field = np.hypot(*np.meshgrid(np.fft.fftfreq(side), np.fft.fftfreq(side)))
    frequency[0, 0] = np.inf
    noise: Field = np.fft.ifft2(np.fft.fft2(random.normal(size=(side, side))) / frequency**steepness).real
    return noise / noise.std()


def craters() -> Field:
    """Heights in texels. Small craters are far more common than large ones, and lie over them."""
    heights: Field = 3 * fractal(CRATER_SIDE, 1.65)
    for radius in np.sort(np.minimum(3.5 / random.uniform(size=CRATERS) ** 0.5, 62))[::-1]:
        steps: NDArray[np.int64] = np.arange(-int(2 * radius), int(2 * radius) + 1)
        reach: Field = np.hypot(*np.meshgrid(steps, steps)) / radius
        bowl: Field = np.where(reach < 1, 0.42 * reach**2.4 - 0.33, 0.09 * np.clip(2 - reach, 0, 1) ** 3)
        rows, columns = ((steps + random.integers(CRATER_SIDE)) % CRATER_SIDE for _ in range(2))
        heights[np.ix_(rows, columns)] += radius * random.uniform(0.35, 1) * bowl
    return heights


def save(values: Field, name: str, quality: int) -> None:
    Image.fromarray(np.clip(values * 255 + 0.5, 0, 255).astype(np.uint8)).save(FOLDER / name, quality=quality, subsampling=0, optimize=True)


def draw_craters() -> None:
    heights: Field = craters()
    rightwards, downwards = ((np.roll(heights, -1, axis) - np.roll(heights, 1, axis)) / 2 for axis in (1, 0))
    normals: Field = np.dstack([-rightwards, downwards, np.ones_like(heights)])
    save(normals / np.linalg.norm(normals, axis=2, keepdims=True) / 2 + 0.5, "craters_normal.jpg", 88)
    save(0.78 + 0.045 * fractal(CRATER_SIDE, 0.9) + 0.1 * np.hypot(rightwards, downwards), "craters.jpg", 80)


def draw_sky(source: str) -> None:
    smooth: Field = np.asarray(Image.open(source).convert("RGB").resize(SKY_SIZE, Image.BICUBIC)) / 255
    brightness: Field = smooth.mean(axis=2, keepdims=True)
    glow: Field = (0.55 * smooth + 0.45 * brightness * (1.08, 1, 0.94)) * np.clip(brightness / 0.22, 0, 1) ** 0.45

    # Rows near the poles cover less of the sky.
    area: Field = np.sin(np.linspace(0, np.pi, SKY_SIZE[1]))[:, None, None]
    is_star: NDArray[np.bool_] = random.uniform(size=brightness.shape) < area * (0.003 + 0.75 * brightness**1.15)
    light: Field = np.minimum(0.085 / random.uniform(1e-9, 1, brightness.shape) ** 0.42, 0.7)
    warmth: Field = random.uniform(-1, 1, brightness.shape)
    save(0.62 * glow + is_star * light * (1 + warmth * (0.16, 0, -0.2)), "milky_way.jpg", 86)


if __name__ == "__main__":
    draw_craters()
    draw_sky(sys.argv[1])
