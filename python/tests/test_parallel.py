"""Many pairs: on threads, in forked processes, on a cluster, and interrupted."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
from conftest import RATE, with_noise

import earwitness as ew
from earwitness import _score


@pytest.mark.parametrize("batch_bytes", [_score._BATCH_BYTES, 1])
def test_pairs_keep_their_order_past_bad_ones(pair, pair_files, batch_bytes, monkeypatch, capsys):
    monkeypatch.setattr(_score, "_BATCH_BYTES", batch_bytes)
    reference, test = pair
    worse = with_noise(reference, 15)
    pairs = [
        (reference, worse),
        (pair_files[0], "absent.wav"),
        pair_files,
        (reference, test * np.nan),
        (reference, test[None]),
        (reference,),
        (reference, test),
    ]

    rows = ew.score_pairs(iter(pairs), RATE, advanced=True, progress=True)

    for index in (0, 2, 6):
        assert rows[index] == ew.score(*pairs[index], RATE, advanced=True)
    for index, cause in [(1, "absent.wav"), (3, "NaN"), (4, "shape"), (5, "(reference, test)")]:
        assert rows[index].odg is None
        assert cause in rows[index].error
    assert capsys.readouterr().err.rstrip().endswith("7/7")
    assert ew.score_pairs([]) == []


@pytest.fixture
def held_up_file(tmp_path, monkeypatch):
    """A file whose decoder says that it has begun, and then waits to be told to fail."""
    for name in ("begun", "go"):
        os.mkfifo(tmp_path / name)
    program = tmp_path / "ffmpeg"
    program.write_text(f"#!/bin/sh\ncd '{tmp_path}'\nrm ffmpeg\necho >begun\nread _ <go\nexit 1\n")
    program.chmod(0o755)
    monkeypatch.setenv("EARWITNESS_FFMPEG", str(program))
    # The start of every WMA file.
    (tmp_path / "slow.wma").write_bytes(bytes.fromhex("3026b2758e66cf11a6d900aa0062ce6c") * 99)
    return tmp_path / "slow.wma"


def test_python_runs_while_a_pair_is_scored(held_up_file):
    def let_it_go():
        held_up_file.with_name("begun").read_text()
        held_up_file.with_name("go").write_text("\n")

    # With the GIL held, this thread could not run, and scoring would never end.
    thread = threading.Thread(target=let_it_go, daemon=True)
    thread.start()
    with pytest.raises((OSError, ValueError)):
        ew.score(held_up_file, held_up_file)
    thread.join()


def test_ctrl_c_stops_a_batch_and_the_package_goes_on(pair_files):
    program = """
import signal, sys, earwitness as ew
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    ew.score_pairs([sys.argv[1:]] * 200_000, advanced=True, progress=True)
except KeyboardInterrupt:
    print("stopped", ew.score(*sys.argv[1:]).odg)
"""
    arguments = [sys.executable, "-c", program, *pair_files]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        assert child.stderr.read(8) == b"\rScoring"
        child.send_signal(signal.SIGINT)
        output, progress = child.communicate()
    assert output.decode() == f"stopped {ew.score(*pair_files).odg}\n"
    assert b"200000/200000" not in progress


def first_odg(pairs):
    return ew.score_pairs(pairs, RATE)[0].odg


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_scores_after_its_parent_has(pair):
    expected = first_odg([pair] * 4)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(first_odg, [[pair] * 4]) == expected
