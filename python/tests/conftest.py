"""Invented audio and simulated grades, and the command line to hold the package against."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import soundfile

import earwitness as ew

RATE = 48_000
# Each system adds noise, so many dB below the signal.
NOISE_DB = {"faint": 55, "soft": 43, "plain": 31, "loud": 19}


def music(seed, seconds=1.5, channels=2, rate=RATE):
    """Tones that swell, on the 16-bit grid, with nothing above 16 kHz."""
    random = np.random.default_rng(seed)
    time = np.arange(int(seconds * rate))[:, None, None] / rate
    hertz = np.geomspace(110, min(16_000, 0.4 * rate), 24) * random.uniform(0.9, 1, (channels, 24))
    swell = 1 + np.sin(2 * np.pi * random.uniform(1, 6, (channels, 24)) * time)
    return on_grid((0.015 * swell * np.sin(2 * np.pi * hertz * time)).sum(axis=2))


def with_noise(signal, below_db):
    spectrum = np.fft.rfft(np.random.default_rng(0).standard_normal(signal.shape), axis=0)
    spectrum[len(spectrum) * 2 // 3 :] = 0
    noise = np.fft.irfft(spectrum, len(signal), axis=0)
    return on_grid(signal + noise * signal.std() / noise.std() * 10 ** (-below_db / 20))


def on_grid(signal):
    return np.round(signal * 32768) / 32768


def command(*arguments):
    """What the `earwitness` beside this Python prints."""
    program = Path(sys.executable).with_name("earwitness")
    done = subprocess.run([program, *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def command_json(*arguments):
    return json.loads(command(*arguments, "--format", "json"))


@pytest.fixture(scope="session")
def pair():
    reference = music(1)
    return reference, with_noise(reference, 35)


@pytest.fixture(scope="session")
def pair_files(pair, tmp_path_factory):
    folder = tmp_path_factory.mktemp("pair")
    files = folder / "harp.wav", folder / "harp coded é.wav"
    for file, samples in zip(files, pair, strict=True):
        soundfile.write(file, np.round(samples * 32768).astype(np.int16), RATE)
    return files


@pytest.fixture(scope="session")
def material(tmp_path_factory):
    """Eight excerpts through the four systems."""
    folder = tmp_path_factory.mktemp("material")
    rows = []
    for seed in range(8):
        sound, reference = music(seed, channels=1), folder / f"e{seed}.wav"
        soundfile.write(reference, sound, RATE, "FLOAT")
        for system, below_db in NOISE_DB.items():
            test = folder / f"e{seed}-{system}.wav"
            soundfile.write(test, with_noise(sound, below_db + seed), RATE, "FLOAT")
            rows.append((f"e{seed}", system, reference, test))
    return pd.DataFrame(rows, columns=["excerpt", "system", "reference", "test"])


@pytest.fixture(scope="session")
def grades(material):
    """Simulated: the louder the noise, the lower the grade."""
    table = pd.DataFrame({"listener": ["007", "=1+1", "Zoë", "NA2"]})
    table = table.merge(material[["excerpt", "system"]], how="cross")
    error = np.random.default_rng(2).uniform(-0.3, 0.3, len(table))
    return table.assign(sdg=((table.system.map(NOISE_DB) - 62) / 13 + error).round(1))


@pytest.fixture
def study(material, grades, tmp_path, recwarn):
    study = ew.Study(tmp_path / "my-study")
    study.add(material)
    study.add_grades(grades)
    recwarn.clear()
    return study
