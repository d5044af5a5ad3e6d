import json
import pickle

import numpy as np
import pytest
import soundfile
from conftest import RATE, command_json, music, with_noise

import earwitness as ew


def figures(row):
    return {key: value for key, value in row.items() if key not in ("reference", "test")}


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({}, []),
        ({"advanced": True, "as_is": True}, ["--advanced", "--as-is"]),
        ({"level": 80, "match_level": True}, ["--level=80", "--match-level"]),
    ],
)
def test_files_give_the_command_lines_row(pair_files, keywords, flags):
    [row] = command_json("score", *pair_files, *flags)
    scores = ew.score(*pair_files, **keywords)
    assert scores.to_dict() == row
    assert list(scores.to_dict()) == list(row)
    assert -4 < scores.odg < 0


class Tensor:
    def __init__(self, array):
        self.array = array

    def __array__(self, dtype=None, copy=None):
        return self.array


@pytest.mark.parametrize(
    "held_as",
    [
        lambda x: x,
        lambda x: x.astype(np.float32),
        lambda x: x.astype(">f4"),
        lambda x: (x * 2**15).astype(np.int16),
        lambda x: (x * 2**31).astype(np.int32),
        lambda x: np.ascontiguousarray(x.T, np.float32),
        lambda x: np.asfortranarray(x, np.float32),
        lambda x: np.repeat(x.astype(np.float32), 2, axis=0)[::2],
        lambda x: x[::-1].astype(np.float32)[::-1],
        lambda x: np.frombuffer(b"\0" + x.astype("f4").tobytes(), "f4", offset=1).reshape(-1, 2),
        lambda x: Tensor(x.T),
        lambda x: x.tolist(),
    ],
)
def test_an_array_gives_what_its_samples_give_in_a_file(pair, pair_files, held_as):
    reference, test = map(held_as, pair)
    before = np.array(reference)
    scores = ew.score(reference, test, sample_rate=RATE)
    assert figures(scores.to_dict()) == figures(ew.score(*pair_files).to_dict())
    assert np.array_equal(reference, before)


def test_a_late_mono_array_at_another_rate_scores_as_its_file_does(tmp_path):
    reference = music(3, seconds=4, channels=1, rate=44_100)[:, 0]
    test = np.concatenate([np.zeros(3 * 44_100), with_noise(reference, 40)])
    for name, samples in [("a.wav", reference), ("b.wav", test)]:
        soundfile.write(tmp_path / name, samples, 44_100, "FLOAT")
    [row] = command_json("score", tmp_path / "a.wav", tmp_path / "b.wav", "--max-delay", 4)

    for first in (reference, tmp_path / "a.wav"):
        scores = ew.score(first, test, 44_100, max_delay=4)
        assert scores.delay_samples == 3 * 44_100
        assert figures(scores.to_dict()) == figures(row)


def test_the_noise_to_mask_ratio_peaks_at_a_burst():
    reference = music(4, seconds=3)
    test = reference.copy()
    burst = slice(2 * RATE, 2 * RATE + 960)
    test[burst] = with_noise(reference, 5)[burst]
    scores = ew.score(reference, test, RATE)
    assert scores.nmr_times[scores.nmr.argmax()] == pytest.approx(2.01, abs=1024 / RATE)
    assert scores.nmr.max() > 0 > scores.nmr[:40].max()
    assert np.isfinite(scores.nmr).all()


def test_the_frames_ratios_average_to_the_total(pair):
    # BS.1387, 4.5.1: Total NMR is the mean of the frames' linear ratios.
    scores = ew.score(pair[0][:, 0], pair[1][:, 0], RATE)
    total = 10 * np.log10(np.mean(10 ** (scores.nmr / 10)))
    assert total == pytest.approx(scores.movs["TotalNMRB"], abs=0.05)


def test_an_undefined_score_is_none_with_its_reason(pair):
    scores = ew.score(np.zeros_like(pair[0]), pair[1], RATE)
    assert scores.odg is None
    assert "silent" in scores.reasons["odg"]
    assert "silent" in repr(scores)


def test_scores_print_and_pickle(pair):
    scores = ew.score(*pair, RATE)
    assert f"odg={scores.odg:.3f}" in repr(scores)
    assert len(repr(scores)) < 200
    again = pickle.loads(pickle.dumps(scores))
    assert again == scores
    assert np.array_equal(again.nmr, scores.nmr)
    assert json.loads(json.dumps(scores.to_dict()))["fqi"] == scores.fqi


SOUND = np.full((RATE, 2), 0.1)


def spoilt(value):
    samples = SOUND.copy()
    samples[RATE // 2, 1] = value
    return samples


@pytest.mark.parametrize(
    ("test", "keywords", "exception", "cause"),
    [
        (spoilt(np.nan), {}, ValueError, r"test.*0\.500 s.*NaN"),
        (spoilt(1e300), {}, ValueError, r"0\.500 s.*inf"),
        (SOUND[None], {}, ValueError, r"shape \(1, 48000, 2\)"),
        (np.zeros((99, 99)), {}, ValueError, "shape"),
        (np.zeros(0), {}, ValueError, "empty"),
        (SOUND.astype(np.int64), {}, TypeError, "int64"),
        (SOUND.astype(complex), {}, TypeError, "complex"),
        (None, {}, TypeError, "NoneType"),
        (SOUND, {"sample_rate": None}, TypeError, "sample_rate"),
        (SOUND, {"sample_rate": 0}, ValueError, "sample_rate"),
        (SOUND, {"sample_rate": 48}, ValueError, "48 Hz"),
        (SOUND, {"max_delay": -1}, ValueError, "max_delay"),
        (SOUND, {"max_delay": 1, "as_is": True}, ValueError, "as_is"),
        (SOUND, {"level": np.nan}, ValueError, "level"),
        (SOUND, {"model": "absent.json"}, FileNotFoundError, "absent.json"),
        (SOUND, {"model": __file__}, ValueError, "not an Earwitness model"),
        ("absent.wav", {}, FileNotFoundError, "absent.wav"),
        (__file__, {}, ValueError, "test_score.py"),
    ],
)
def test_bad_input_raises_with_its_cause(test, keywords, exception, cause):
    with pytest.raises(exception, match=cause):
        ew.score(SOUND, test, **{"sample_rate": RATE, **keywords})


@pytest.mark.parametrize("frames", [1, 2, 9, 2047, 2049])
def test_a_moment_of_audio_is_no_crash(frames):
    scores = ew.score(SOUND[:frames, 0], SOUND[:frames, 0], RATE, advanced=True)
    assert scores.odg is None
    assert scores.reasons["odg"]
