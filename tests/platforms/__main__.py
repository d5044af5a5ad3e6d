"""Tries built programs as a user would, on each system named, and swaps the studies between them.

It needs only Python's standard library, and no ffmpeg.
"""

import argparse
from pathlib import Path

import check_values
import job
import windows
from system import KINDS, System


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="a new folder to work in")
    parser.add_argument(
        "systems",
        nargs="+",
        metavar="KIND=FOLDER",
        help=f"how to run the programs ({', '.join(KINDS)}), and where they are",
    )
    parser.add_argument("--root", type=Path, help="of the chroot, which must hold the work")
    arguments = parser.parse_args()

    work = arguments.work.resolve() / "Hörtest 試聴"
    work.mkdir(parents=True)
    systems = [System(*text.split("=", 1), work, arguments.root) for text in arguments.systems]
    check_values.write_pairs(work)
    job.write_material(work)

    checks = [check_values.are_given, job.is_done, job.lack_of_ffmpeg_is_explained]
    for system in systems:
        for check in checks + (windows.CHECKS if system.is_windows else []):
            outcome = check(system) or "ok"
            print(f"{system.kind}: {check.__module__}.{check.__name__}: {outcome}", flush=True)
    for home in systems:
        outcome = job.travels(home, systems)
        print(f"{home.kind}: its study travels: {outcome}", flush=True)


main()
