"""The built programs of one system, and how to start them."""

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

KINDS = ("native", "wine", "qemu", "chroot")
PATIENCE_SECONDS = 900


@dataclass
class System:
    kind: str
    folder: str
    # Every program starts here, and gets paths that are relative to it.
    work: Path
    root: Path | None

    @property
    def is_windows(self) -> bool:
        return self.kind == "wine" or os.name == "nt"

    def path(self, *names: str) -> str:
        return ("\\" if self.is_windows else "/").join(names)

    def command(self, program: str, *arguments: str) -> list[str]:
        if self.kind == "chroot":
            assert self.root, "a chroot needs --root"
            inside = f"/{self.work.relative_to(self.root.resolve())}"
            start = ["chroot", str(self.root.resolve()), "/usr/bin/env", "--chdir", inside]
            return [*start, f"{self.folder}/{program}", *arguments]
        file = Path(self.folder, program + (".exe" if self.is_windows else "")).resolve()
        runner = {"native": [], "wine": ["wine"], "qemu": ["qemu-aarch64"]}[self.kind]
        return [*runner, str(file), *arguments]

    def start(self, command: list[str], **options: Any) -> subprocess.Popen[str]:
        environment = os.environ | {"EARWITNESS_FFMPEG": "no-ffmpeg"}
        if os.name == "posix":
            # Wine reads the names of files in the locale's encoding.
            environment["LC_ALL"] = "C.UTF-8"
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        return subprocess.Popen(
            command, cwd=self.work, env=environment, encoding="utf-8", **(pipes | options)
        )

    def run(self, *arguments: str, code: int = 0) -> tuple[str, str]:
        """What `earwitness` prints on standard output and on standard error."""
        with self.start(self.command("earwitness", *arguments)) as process:
            try:
                output, errors = process.communicate(timeout=PATIENCE_SECONDS)
            finally:
                process.kill()
        assert process.returncode == code, (self.kind, arguments, process.returncode, errors)
        return output, errors

    def json(self, *arguments: str) -> Any:
        return json.loads(self.run(*arguments, "--format", "json")[0])

    def refuses(self, *arguments: str, saying: str) -> None:
        errors = self.run(*arguments, code=1)[1]
        assert saying in errors, (arguments, errors)
