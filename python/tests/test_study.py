import html
import pickle

import numpy as np
import pandas as pd
import pytest
import soundfile
from conftest import RATE, command, command_json

import earwitness as ew


def snr(reference, test, sample_rate):
    return 10 * np.log10(np.sum(reference**2) / np.sum((test - reference) ** 2))


def test_grades_come_back_as_they_went_in(study, grades):
    columns = list(grades.columns)
    stored = study.grades()[columns].sort_values(columns, ignore_index=True)
    pd.testing.assert_frame_equal(stored, grades.sort_values(columns, ignore_index=True))


def test_the_tables_have_the_exports_columns_and_figures(study, tmp_path):
    command("export", study.folder, tmp_path / "set")
    for name, table in [("grades", study.grades()), ("items", study.items())]:
        exported = pd.read_csv(tmp_path / "set" / f"{name}.csv", float_precision="round_trip")
        assert list(table.columns) == list(exported.columns)
        numbers = exported.select_dtypes(["number", "bool"]).dropna(axis=1, how="all")
        pd.testing.assert_frame_equal(table[numbers.columns], numbers, check_dtype=False)


def test_audio_is_what_was_added_and_what_was_scored(study, material):
    added = material.iloc[5]
    reference, test, rate = study.audio(added.excerpt, added.system)
    assert rate == RATE
    assert np.array_equal(reference, soundfile.read(added.reference)[0])
    assert np.array_equal(test, soundfile.read(added.test)[0])
    item = study.items().set_index(["excerpt", "system"]).loc[added.excerpt, added.system]
    assert (
        ew.score(reference, test, rate).odg == item.odg == ew.score(item.reference, item.test).odg
    )
    with pytest.raises(KeyError, match="absent"):
        study.audio("e0", "absent")


def test_the_report_is_the_command_lines(study):
    report = study.report(margin=0.5)
    assert report == command_json("report", study.folder, "--margin", 0.5)
    assert html.escape(report.html) in report._repr_html_()
    assert report.html.lower().startswith("<!doctype html>")
    assert pickle.loads(pickle.dumps(report)).html == report.html


def test_a_metric_is_judged_beside_the_others(study, material):
    study.add_metric("snr", snr)

    items = study.items().set_index(["excerpt", "system"])
    for row in material.itertuples():
        wanted = snr(soundfile.read(row.reference)[0], soundfile.read(row.test)[0], RATE)
        assert items.snr[row.excerpt, row.system] == pytest.approx(wanted, abs=1e-3)
    overall = {}
    for row in study.report()["validation"]:
        overall.setdefault(row["metric"], row)
    assert {"odg", "fqi", "snr"} <= set(overall)
    assert overall["snr"]["pearson"] == pytest.approx(np.corrcoef(items.snr, items["mean"])[0, 1])


def test_a_metric_that_fails_on_some_items_keeps_the_rest(study):
    calls = iter([1.0, ZeroDivisionError("by design"), np.inf, None, 5.0, KeyboardInterrupt()])

    def moody(reference, test, sample_rate):
        value = next(calls)
        if isinstance(value, BaseException):
            raise value
        return value

    with pytest.raises(KeyboardInterrupt):
        study.add_metric("moody", moody)
    assert study.items().moody.dropna().tolist() == [1, 5]

    calls = iter([ZeroDivisionError("by design"), *[7.0] * 29])
    with pytest.warns(UserWarning, match="1 of 32 items.*by design"):
        study.add_metric("moody", moody, resume=True)
    assert study.items().moody.value_counts().to_dict() == {7: 29, 1: 1, 5: 1}


def test_new_values_never_mix_with_old_ones_and_a_broken_function_changes_nothing(study):
    study.add_metric("mine", lambda *_: 1)
    with pytest.raises(TypeError, match="positional"):
        study.add_metric("mine", lambda: 2)
    assert study.items().mine.tolist() == [1] * 32

    values = iter([2])
    with pytest.warns(UserWarning, match="31 of 32"):
        study.add_metric("mine", lambda *_: next(values))
    assert study.items().mine.dropna().tolist() == [2]


def test_a_bad_table_is_named_and_adds_nothing(study, grades, material):
    with pytest.raises(ValueError, match=r"DataFrame.*row 3.*sdg"):
        study.add_grades(grades.head(2).assign(listener="new", sdg=[-1, -9]))
    with pytest.raises(FileNotFoundError, match=r"absent\.csv"):
        study.add_grades("absent.csv")
    with pytest.raises(FileNotFoundError, match=r"DataFrame.*row 2.*absent\.wav"):
        study.add(material.head(1).assign(system="new", test="absent.wav"))
    assert (len(study.grades()), len(study.items())) == (128, 32)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_preferences_come_back_as_a_table_that_can_be_added(tmp_path):
    trials = {"listener": ["A", "B", "C"], "excerpt": "e", "system_a": "old", "system_b": "new"}
    study = ew.Study(tmp_path / "first", method="preference")
    study.add_grades(pd.DataFrame({**trials, "preferred": ["B", "new", "neither"]}))
    assert study.grades().groupby("system").chosen.sum().to_dict() == {"new": 2.5, "old": 0.5}

    copy = ew.Study(tmp_path / "second", method="preference")
    copy.add_grades(study.grades())
    [pair] = copy.report()["preference"]
    assert (pair["first"], pair["first_wins"], pair["ties"]) == ("new", 2, 1)


def test_a_study_is_opened_or_created_but_never_over_other_files(tmp_path):
    assert ew.Study(tmp_path / "s", method="mushra").grades().empty
    assert ew.Study(tmp_path / "s").method == "mushra"
    with pytest.raises(ValueError, match="MUSHRA"):
        ew.Study(tmp_path / "s", method="abx")
    with pytest.raises(FileExistsError, match="not an empty folder"):
        ew.Study(tmp_path)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("kind", ["network", "linear"])
def test_a_model_is_the_command_lines_and_predicts_as_it_does(study, material, tmp_path, kind):
    file = tmp_path / "model.json"
    outcome = command_json("train", study.folder, "-o", file, "--kind", kind, "--seed", 3)
    model = study.train(kind=kind, seed=3)
    model.save(tmp_path / "own.json")
    assert (tmp_path / "own.json").read_text() == file.read_text()
    assert model.outcome == outcome

    pair = material.reference[0], material.test[0]
    [row] = command_json("score", *pair, "--model", file)
    for same in (model, ew.Model(file), pickle.loads(pickle.dumps(model))):
        assert ew.score(*pair, model=same).modified_odg == row["modified_odg"]
        assert same.predict(ew.score(*pair)) == row["modified_odg"]
    items = study.items().set_index(["excerpt", "system"])
    assert items.assign(ours=model.predict(items)).ours["e0", "faint"] == row["modified_odg"]
    assert model.predict({"odg": -1.0}) is None
