"""Runs the examples of the manual as they are printed, on files of the names that they use."""

import os
import re
import shutil
from pathlib import Path

import pytest
from distributed import LocalCluster

import earwitness as ew

MANUAL = Path(__file__).parents[2] / "docs" / "python.md"
EXAMPLES = re.findall(r"```python\n(.*?)```", MANUAL.read_text(), re.DOTALL)
[ON_DASK] = [example for example in EXAMPLES if "Client(" in example]


@pytest.fixture
def files(pair_files, material, grades, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(pair_files[0], "harp.wav")
    shutil.copy(pair_files[1], "harp-coded.wav")
    material.to_csv("material.csv", index=False)
    grades.to_csv("grades.csv", index=False)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.usefixtures("files")
def test_the_examples_run_in_their_order():
    names = {}
    for example in EXAMPLES:
        if example != ON_DASK:
            exec(example, names)
    judged = {row["metric"]: row["pearson"] for row in names["report"]["validation"]}
    assert judged["stoi"] > 0
    assert len(names["rows"]) == 32
    assert Path("model.json").exists()


@pytest.mark.usefixtures("files")
def test_the_dask_example_survives_the_loss_of_a_worker(material, tmp_path, monkeypatch):
    score, doomed = ew.score, str(material.test[9])
    expected = [score(*pair).odg for pair in zip(material.reference, material.test, strict=True)]

    def score_or_die_once(reference, test):
        if test == doomed and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os._exit(1)
        return score(reference, test)

    # Dask sends the function by its name, unless that has come to mean another.
    monkeypatch.setattr(ew, "score", score_or_die_once)
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    names = {}
    with LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster:
        exec(ON_DASK.replace("tcp://scheduler:8786", cluster.scheduler_address), names)

    assert (tmp_path / "died").exists()
    assert names["pairs"].odg.tolist() == expected
