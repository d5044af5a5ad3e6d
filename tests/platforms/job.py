"""The main job, from recordings to a report and a model, and its study's travels."""

import csv
import json
import random
import shutil
import sqlite3
import sys
import urllib.request
from contextlib import closing
from pathlib import Path
from typing import Any

from check_values import share_of_tolerance, tone, write_wav
from system import PATIENCE_SECONDS, System

EXCERPTS = {"harp": 311, "Flöte": 207, "琴": 263, "гусли": 347, "two words": 233, "viola": 191}
# The step that each rounds to, and the grade that the made-up listeners give it.
SYSTEMS = {"fine": (8, -0.4), "gröber": (32, -1), "粗い": (128, -2), "aux 2": (256, -3)}
SYSTEMS["worst"] = (512, -3.6)
LISTENERS = ["L01", "L02", "Zoë"]
ITEMS = len(EXCERPTS) * len(SYSTEMS)
FRAMES = 60_000


def write_material(work: Path) -> None:
    for excerpt, hertz in EXCERPTS.items():
        folder = work / "my recordings" / excerpt
        write_wav(folder / "reference.wav", tone(hertz, 60, 1, 1, FRAMES))
        for system, (step, _) in SYSTEMS.items():
            write_wav(folder / f"{system}.wav", tone(hertz, 50, 1, step, FRAMES))
    noise = random.Random(1116)
    with (work / "grades.csv").open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(
            [("listener", "excerpt", "system", "sdg")]
            + [
                (listener, excerpt, system, round(grade + noise.uniform(-0.3, 0.3), 1))
                for listener in LISTENERS
                for excerpt in EXCERPTS
                for system, (_, grade) in SYSTEMS.items()
            ]
        )


def study_of(system: System) -> str:
    return f"étude {system.kind}"


def unscored_study_of(system: System) -> str:
    return f"unscored {system.kind}"


def is_done(system: System) -> None:
    study, work = study_of(system), system.work
    harp = [system.path("my recordings", "harp", f"{name}.wav") for name in ("reference", "粗い")]
    assert system.json("score", *harp)[0]["test"] == harp[1]

    system.run("new", study)
    system.run("add", study, "my recordings")
    system.run("import", study, "grades.csv")
    system.run("backup", study, unscored_study_of(system))
    items = scored_items(system, study)
    assert items.keys() == {(excerpt, name) for excerpt in EXCERPTS for name in SYSTEMS}

    page = system.path(study, "the report.html")
    for _ in "written", "replaced":
        system.run("report", study, "--format", "html", "-o", page, "--plots", f"{study} plots")
    assert "гусли" in (work / study / "the report.html").read_text("utf-8")

    system.run("export", study, f"{study} data")
    assert len(list((work / f"{study} data").rglob("*.wav"))) == ITEMS + len(EXCERPTS)
    system.run("import", f"{study} again", f"{study} data")
    assert scored_items(system, f"{study} again") == items

    system.run("train", study, "-o", f"{study}.json")
    assert -4 <= system.json("score", *harp, "--model", f"{study}.json")[0]["modified_odg"] <= 0.3


def lack_of_ffmpeg_is_explained(system: System) -> None:
    advice = {"darwin": "brew install"}.get(sys.platform, "apt install")
    advice = "winget install" if system.is_windows else advice
    ladder = ["--codecs", "opus", "--bitrates", "64"]
    system.refuses("encode", study_of(system), *ladder, saying=advice)


def scored_items(system: System, study: str) -> dict[tuple[str, str], dict[str, float]]:
    items = system.json("report", study)["items"]
    return {(item["excerpt"], item["system"]): item["scores"] for item in items}


def travels(home: System, systems: list[System]) -> str:
    """Each system scores a copy of the study anew, serves a trial of it, and merges all copies."""
    expected, shares, booths = scored_items(home, study_of(home)), [], []
    for system in systems:
        booths.append(f"{home.kind} booth on {system.kind}")
        shutil.copytree(home.work / unscored_study_of(home), home.work / booths[-1])
        actual = scored_items(system, booths[-1])
        assert actual.keys() == expected.keys()
        shares += [
            share_of_tolerance(name, actual[item][name], scores[name])
            for item, scores in expected.items()
            for name in ("di", "odg", "fqi")
        ]
        serve_a_trial(system, booths[-1], listener=system.kind)

    for system, booth in zip(systems, booths, strict=True):
        merged = f"{booth}, merged"
        shutil.copytree(home.work / study_of(home), home.work / merged)
        system.run("merge", merged, *booths)
        with closing(sqlite3.connect(home.work / merged / "study.sqlite")) as database:
            query = "SELECT listener, count(*) FROM difference_grades GROUP BY listener"
            counts = dict(database.execute(query))
        assert counts == dict.fromkeys(LISTENERS, ITEMS) | {it.kind: 1 for it in systems}, counts
    return f"merged everywhere, and scored alike to {max(shares):.1%} of the tolerance"


def serve_a_trial(system: System, study: str, listener: str) -> None:
    (link,) = system.json("invite", study, listener)
    flags = ["--skip-familiarisation", "--listen", "127.0.0.1:0"]
    with system.start(system.command("earwitness-server", study, *flags), stderr=None) as server:
        try:
            assert server.stdout
            answer_a_trial(server.stdout.readline().split()[-1], link["path"].removeprefix("/#"))
        finally:
            server.kill()


def answer_a_trial(address: str, secret: str) -> None:
    browser = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def fetch(path: str, body: bytes | None = None) -> bytes:
        headers = {"Authorization": f"Bearer {secret}"}
        request = urllib.request.Request(address + path, body, headers)
        with browser.open(request, timeout=PATIENCE_SECONDS) as response:
            return bytes(response.read())

    def ask(request: dict[str, Any], played: dict[str, Any] | None = None) -> Any:
        body = json.dumps({"request": request, "played": played})
        return json.loads(fetch("/api/ask", body.encode()))

    assert b"page.js" in fetch("/")
    assert fetch("/page.js")
    told = ask({"ask": "view"})
    at, step = told["view"]["at"], told["view"]["step"]
    assert (step["step"], step["number"]) == ("trial", 1), step
    assert len(fetch(f"/api/sounds/{told['sounds']}")) > FRAMES

    played = {"at": at, "stimuli": [[2.5, 1]] * 3, "device_rate": 48_000, "gain_db": 0}
    response = {"kind": "grades", "grades": [3.5, 5]}
    told = ask({"ask": "answer", "at": at, "response": response, "comment": "très sourd"}, played)
    assert told["view"]["step"]["number"] == 2
