"""asteroids.py ANSWER: makes scenes/tables/asteroids.csv from an answer of JPL's Small-Body Database, in JSON.

The shipped table comes from usr/share/kstars/asteroids.dat in Debian's package kstars-data 3.6.2.
"""

import csv
import json
import sys
from pathlib import Path

TABLE: Path = Path(__file__).parent.parent / "scenes/tables/asteroids.csv"
TEXTS: tuple[str, ...] = ("full_name", "class")
# The decimals that are kept of each number. They place a body within about a thousandth of a degree.
DECIMALS: dict[str, int] = {"H": 1, "epoch_mjd": 1, "q": 6, "e": 6, "i": 3, "om": 3, "w": 3, "ma": 4}


def rounded(number: str, decimals: int) -> str:
    return f"{float(number):.{decimals}f}".rstrip("0").rstrip(".")


def short_name(full_name: str) -> str:
    """Drops the provisional designation of a body that has a name: "1 Ceres (A801 AA)" becomes "1 Ceres"."""
    name: str = full_name.partition("(")[0].strip()
    return name if " " in name else full_name.strip()


def main(answer_file: Path) -> None:
    answer = json.loads(answer_file.read_text(encoding="utf-8"))
    with TABLE.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow([*TEXTS, *DECIMALS])
        for values in answer["data"]:
            body: dict[str, str] = dict(zip(answer["fields"], values))
            if all(body[field] is not None for field in DECIMALS):
                numbers: list[str] = [rounded(body[field], decimals) for field, decimals in DECIMALS.items()]
                writer.writerow([short_name(body["full_name"]), body["class"], *numbers])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
