"""Times a pair of arrays beside the command line that is named, and two threads beside one."""

import resource
import statistics
import subprocess
import sys
import tempfile
import time
import wave
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import earwitness as ew

RATE = 48_000
SECONDS = 12
PAIRS = 8
ROUNDS = 61


def cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def write(file: Path, samples: NDArray[np.int16]) -> Path:
    with wave.open(str(file), "wb") as sound:
        sound.setparams((2, 2, RATE, 0, "NONE", ""))
        sound.writeframes(samples.tobytes())
    return file


def ratio(these: list[float], those: list[float]) -> float:
    """Taken within each round, since the machine's speed drifts from one to the next."""
    return statistics.median(this / that for this, that in zip(these, those, strict=True))


def main(folder: Path) -> None:
    random = np.random.default_rng(1)
    steps = random.normal(0, 2000, (SECONDS * RATE + 1, 2))
    reference = (steps[1:] + steps[:-1]).astype(np.int16)
    test = (reference + random.normal(0, 100, reference.shape)).astype(np.int16)
    files = write(folder / "reference.wav", reference), write(folder / "test.wav", test)
    doubles = reference / 2**15, test / 2**15
    singles = doubles[0].astype(np.float32), doubles[1].astype(np.float32)

    def command_line() -> object:
        return subprocess.run([sys.argv[1], "score", *files], check=True, capture_output=True)

    ways: dict[str, tuple[int, Callable[[], object]]] = {
        "the command line": (1, command_line),
        "int16 arrays": (1, lambda: ew.score(reference, test, RATE)),
        "float64 arrays": (1, lambda: ew.score(*doubles, RATE)),
        "float32 arrays": (1, lambda: ew.score(*singles, RATE)),
        "float32 arrays, two threads": (2, lambda: ew.score(*singles, RATE)),
    }
    cpu, wall = defaultdict(list), defaultdict(list)
    # The ways take turns, so that a change in the machine's load falls on all alike.
    for _ in range(ROUNDS):
        for name, (threads, score) in ways.items():
            with ThreadPoolExecutor(threads) as pool:
                start = cpu_seconds(), time.perf_counter()
                for future in [pool.submit(score) for _ in range(PAIRS)]:
                    future.result()
                cpu[name].append((cpu_seconds() - start[0]) * 1000 / PAIRS)
                wall[name].append((time.perf_counter() - start[1]) * 1000 / PAIRS)
    print(f"Milliseconds for a pair of {SECONDS} s of stereo (median of {ROUNDS})")
    for name in ways:
        medians = statistics.median(cpu[name]), statistics.median(wall[name])
        share = ratio(cpu[name], cpu["the command line"])
        print(f"  {name:30} CPU {medians[0]:6.1f} ({share:4.0%})   wall {medians[1]:6.1f}")
    gain = ratio(wall["float32 arrays"], wall["float32 arrays, two threads"])
    print(f"Two threads are {gain:.2f} times as fast as one.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
