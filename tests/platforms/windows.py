"""What is different on Windows. These follow the main job, and use its study."""

import os
import shutil
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import job
from system import PATIENCE_SECONDS, System

HARP = r"my recordings\harp"


def wildcards_are_expanded(system: System) -> None:
    rows = system.json("score", rf"{HARP}\REF*", rf"{HARP}\f???.wav", r"my rec*\viola\w*.WAV")
    assert [row["test"] for row in rows] == [rf"{HARP}\fine.wav", r"my recordings\viola\worst.wav"]
    assert len(system.json("score", "a*.wav")) == 1
    system.refuses("inspect", "*.flac", saying="no file matches *.flac")


def forbidden_names_are_refused(system: System) -> None:
    before = set(system.work.iterdir())
    system.refuses("new", "aux", saying="AUX is a device")
    system.refuses("new", "pilot.", saying="ends in a dot")
    system.refuses("report", job.study_of(system), "-o", "at 12:30.txt", saying="it has ':'")
    assert set(system.work.iterdir()) == before


def paths_are_shown_as_users_write_them(system: System) -> None:
    system.run("new", "shown")
    (system.work / "broken").mkdir()
    (system.work / "broken" / "cut.wav").write_bytes(b"RIFF")
    errors = system.run("add", 'shown"', "broken\\", code=1)[1]
    assert "cut.wav" in errors, errors
    assert "\\\\?\\" not in errors, errors


def long_paths_are_written(system: System) -> None:
    study = system.path("long", "a" * (200 - len(str(system.work))))
    system.run("backup", job.study_of(system), study)
    assert len(job.scored_items(system, study)) == job.ITEMS


@contextmanager
def held_open(system: System, name: str) -> Iterator[None]:
    runner = ["wine"] if system.kind == "wine" else []
    # The inner shell writes its prompt to the file, and waits.
    with system.start([*runner, "cmd", "/c", f"cmd >{name}"]) as holder:
        file, start = system.work / name, time.monotonic()
        while not (file.exists() and file.stat().st_size):
            assert holder.poll() is None
            assert time.monotonic() - start < PATIENCE_SECONDS
            time.sleep(0.05)
        yield
        holder.communicate("exit\n")


def an_open_file_is_kept_and_the_cure_named(system: System) -> None:
    report = ["report", job.study_of(system), "--format", "csv", "-o", "open.csv"]
    with held_open(system, "open.csv"):
        before = set(system.work.iterdir())
        system.refuses(*report, saying="close it there")
        assert set(system.work.iterdir()) == before
    assert b"Microsoft" in (system.work / "open.csv").read_bytes()
    system.run(*report)
    assert "гусли" in (system.work / "open.csv").read_text("utf-8")


def an_encoder_runs_from_a_path_with_spaces(system: System) -> None:
    (system.work / "my tools").mkdir()
    (system.work / "my tools" / "code.bat").write_bytes(b"@copy /b %1 %2\r\n")
    shutil.copytree(system.work / job.unscored_study_of(system), system.work / "encoded")
    command = r"'.\my tools\code.bat' {input} {output}"
    system.run("encode", "encoded", "--name", "copy", "--suffix", "wav", "--command", command)
    assert len(job.scored_items(system, "encoded")) == job.ITEMS + len(job.EXCERPTS)


def ctrl_c_leaves_whole_output(system: System) -> str | None:
    if system.kind != "wine":
        return "skipped: Ctrl-C would reach the whole console"
    pairs = 20_000
    (system.work / "many.csv").write_text("reference,test\n" + "b.wav,b-test.wav\n" * pairs)
    call = ["score", "--pairs", "many.csv", "--advanced", "--format", "json"]
    with system.start(system.command("earwitness", *call), stderr=None) as process:
        assert process.stdout
        while '"odg"' not in process.stdout.readline():
            assert process.poll() is None
        process.send_signal(signal.SIGINT)
        rest = process.stdout.readlines()
    assert (process.returncode, rest[-1], len(rest) < pairs) == (1, "]\n", True)
    return None


def a_console_shows_other_scripts(system: System) -> str | None:
    if system.kind != "wine":
        return "skipped: Python cannot read a console"
    screen, terminal = os.openpty()
    shown = b""
    ends = dict.fromkeys(["stdin", "stdout", "stderr"], terminal)
    with system.start(system.command("earwitness", "new", "Flöte-гусли"), **ends):
        os.close(terminal)
        # Linux ends a terminal's output with an error.
        with suppress(OSError):
            while block := os.read(screen, 4096):
                shown += block
    os.close(screen)
    assert "Flöte-гусли" in shown.decode(), shown
    return None


CHECKS = [
    wildcards_are_expanded,
    forbidden_names_are_refused,
    paths_are_shown_as_users_write_them,
    long_paths_are_written,
    an_open_file_is_kept_and_the_cure_named,
    an_encoder_runs_from_a_path_with_spaces,
    ctrl_c_leaves_whole_output,
    a_console_shows_other_scripts,
]
