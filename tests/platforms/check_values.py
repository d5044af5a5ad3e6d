"""The synthetic pairs of the metrics' own tests, from file to score."""

import json
import math
import re
import wave
from array import array
from functools import cache
from pathlib import Path

from system import System

TABLES = Path(__file__).parents[2] / "crates/metrics/tests/metrics/check_values.rs"
RATE = 48_000
# In the order of the tables' columns.
CASES = [
    ("a.wav", "a-test.wav", "92"),
    ("b.wav", "b-test.wav", "92"),
    ("a.wav", "a.wav", "92"),
    ("b.wav", "b-test.wav", "75"),
]


@cache
def sawtooth(harmonics: int) -> list[float]:
    """One period, in as many steps as a second has samples."""
    sine = [math.sin(math.tau * step / RATE) for step in range(RATE)]
    numbers = range(1, harmonics + 1)
    return [sum(6000 / n * sine[n * step % RATE] for n in numbers) for step in range(RATE)]


def tone(hertz: int, harmonics: int, gain: float, step: int, frames: int = 100_000) -> list[int]:
    """With tremolo, in 16-bit units and rounded to multiples of `step`."""
    period = sawtooth(harmonics)
    levels = (gain * (0.6 + 0.4 * math.sin(3 * math.tau * t / RATE)) for t in range(frames))
    values = (level * period[hertz * t % RATE] for t, level in enumerate(levels))
    return [step * math.floor(value / step + 0.5) for value in values]


def write_wav(file: Path, *channels: list[int]) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    samples = (sample for frame in zip(*channels, strict=True) for sample in frame)
    with wave.open(str(file), "wb") as output:
        output.setparams((len(channels), 2, RATE, 0, "NONE", ""))
        output.writeframes(array("h", samples).tobytes())


def write_pairs(work: Path) -> None:
    for ending, left, right in [
        ("", tone(311, 60, 1, 1), tone(207, 80, 1, 1)),
        ("-test", tone(311, 50, 1, 8), tone(207, 60, 0.8, 64)),
    ]:
        write_wav(work / f"a{ending}.wav", left)
        padded = ([0] * 30_000 + channel + [0] * 20_000 for channel in (left, right))
        write_wav(work / f"b{ending}.wav", *padded)


def share_of_tolerance(name: str, actual: float, expected: float) -> float:
    if name.endswith(("di", "odg")):
        tolerance = 0.001
    elif name in ("fqi", "i1", "i2"):
        tolerance = 0.0005
    else:
        tolerance = max(0.001 * abs(expected), 0.001)
    assert abs(actual - expected) <= tolerance, f"{name} is {actual}, not {expected} ± {tolerance}"
    return abs(actual - expected) / tolerance


def are_given(system: System) -> str:
    rows = re.findall(r'^    \("(\w+)", (\[.*\])\),$', TABLES.read_text("utf-8"), re.MULTILINE)
    table = {name: json.loads(values) for name, values in rows}
    assert {"di", "advanced_di", "fqi", "EHSB"} <= table.keys()
    shares = []
    for column, (reference, test, level) in enumerate(CASES):
        (row,) = system.json("score", reference, test, "--as-is", "--advanced", "--level", level)
        scores = row | row["movs"]
        shares += [
            share_of_tolerance(name, scores[name], values[column])
            for name, values in table.items()
            if column < len(values)
        ]
    return f"{len(shares)} values, the worst at {max(shares):.1%} of its tolerance"
