"""Writes the licences of all that is linked into some packages, or bundled into their pages."""

import argparse
import html
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# Vite's mode for the pages that each package embeds.
PAGES = {"earwitness-app": "production", "earwitness-server": "page"}
LICENCE_FILE = re.compile(r"(un)?licen[cs]e|copying|copyright|notice", re.IGNORECASE)
DEBIAN_RUST = Path("/usr/share/doc/libstd-rust-web-dev/copyright")
PREFACE = """\
Earwitness contains the work of others, listed here with its licences. All of it is unchanged.
The source of each crate is published on crates.io under the name and version given, and that of
each npm package on npm. SQLite is in the public domain. ffmpeg is not included.
"""

# What a work is called, and one of its licences' texts.
Notice = tuple[str, str]


def output(program: str, *arguments: str, folder: Path = ROOT) -> str:
    command = [shutil.which(program) or program, *arguments]
    return subprocess.check_output(command, cwd=folder, encoding="utf-8")


def read(file: Path) -> str:
    text = file.read_text("utf-8", errors="replace")
    if file.suffix == ".html":
        text = html.unescape(re.sub(r"<[^>]*>", "", text))
    return re.sub(r"\n\s*\n", "\n\n", text).strip("\n")


def texts(folder: Path, licence: str, authors: str) -> list[str]:
    """With those in folders below, which are of code that the package itself took in."""
    files = (file for file in sorted(folder.rglob("*")) if LICENCE_FILE.match(file.name))
    found = [read(file) for file in files if file.is_file() and file.suffix not in (".rs", ".js")]
    if found:
        return found
    # Some packages name their licence and leave its text out.
    if "MIT" in licence and " AND " not in licence:
        terms = read(ROOT / "LICENSE-MIT")
        return [f"Copyright (c) {authors}\n\n{terms[terms.index('Permission') :]}"]
    sys.exit(f"{folder} has no text of its licence, {licence}")


def crates(packages: list[str], target: str) -> Iterator[Notice]:
    chosen = [f"--package={package}" for package in packages]
    linked = ["--edges=normal,no-proc-macro", "--prefix=none", "--color=never"]
    tree = output("cargo", "tree", "--locked", "--target", target, *linked, *chosen)
    names = {tuple(line.split()[:2]) for line in tree.splitlines()}
    flags = ["--locked", "--format-version=1", "--filter-platform", target]
    for crate in json.loads(output("cargo", "metadata", *flags))["packages"]:
        name, version, licence = crate["name"], crate["version"], crate["license"] or ""
        if crate["source"] and (name, f"v{version}") in names:
            authors = ", ".join(crate["authors"]) or f"the authors of {name}"
            for text in texts(Path(crate["manifest_path"]).parent, licence, authors):
                yield f"crate {name} {version} ({licence})", text


def bundled(mode: str) -> Iterator[Notice]:
    """The source maps tell which packages' code ends up in the pages."""
    ui = ROOT / "ui"
    with tempfile.TemporaryDirectory() as scratch:
        flags = ["--mode", mode, "--sourcemap", "--outDir", scratch, "--logLevel", "error"]
        output("npm", "run", "build", "--", *flags, folder=ui)
        maps = [json.loads(file.read_bytes()) for file in Path(scratch).rglob("*.js.map")]
    sources = "\n".join(source for it in maps for source in it["sources"])
    names = set(re.findall(r"node_modules/((?:@[^/]+/)?[^/]+)/", sources))
    if "svelte" not in names:
        sys.exit("the source maps do not name the bundled packages")
    for name in sorted(names):
        folder = ui / "node_modules" / name
        package = json.loads((folder / "package.json").read_bytes())
        for text in texts(folder, package["license"], f"the authors of {name}"):
            yield f"npm package {name} {package['version']} ({package['license']})", text


def standard_library() -> Path:
    sysroot = Path(output("rustc", "--print", "sysroot").strip())
    own = sysroot / "share/doc/rust/COPYRIGHT-library.html"
    return own if own.exists() else DEBIAN_RUST


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("packages", nargs="+", metavar="package")
    parser.add_argument("--target", help="by default this computer's")
    parser.add_argument("--debian-rust", action="store_true", help="Debian's Rust built them")
    parser.add_argument(
        "--also", nargs=2, action="append", default=[], metavar=("WORK", "LICENCE_FILE")
    )
    arguments = parser.parse_args()

    target = arguments.target or output("rustc", "--print", "host-tuple").strip()
    notices = list(crates(arguments.packages, target))
    for package in sorted(PAGES.keys() & arguments.packages):
        notices += bundled(PAGES[package])
    notices += [(work, read(Path(file))) for work, file in arguments.also]
    rust = DEBIAN_RUST if arguments.debian_rust else standard_library()
    notices.append(("Rust's standard library", read(rust)))

    works = defaultdict(set)
    for work, text in notices:
        works[text].add(work)
    sections = [["=" * 80, *sorted(names), "", text, ""] for text, names in works.items()]
    lines = [PREFACE, *(line for section in sections for line in section)]
    arguments.file.write_text("\n".join(lines), "utf-8")


main()
