"""A listening test's folder."""

from __future__ import annotations

import json
import math
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, SupportsFloat, TypeAlias

from . import _frames, _native, _progress
from ._audio import PathLike, Samples
from ._frames import Tables
from ._model import Model, native_model, train
from ._options import as_json
from ._report import Report

if TYPE_CHECKING:
    from pandas import DataFrame

Metric: TypeAlias = Callable[[Samples, Samples, int], SupportsFloat | None]


class Study(os.PathLike[str]):
    """Opens the study in `folder`, or creates it there, by BS.1116 unless `method` says otherwise.

    Nothing is held open, so the app and the command line can work on it meanwhile.
    """

    folder: Path

    def __init__(self, folder: PathLike, method: str | None = None) -> None:
        self.folder = Path(folder).absolute()
        _warn(self._native.open_or_create(method))

    @property
    def method(self) -> str:
        """As `earwitness new --method` names it."""
        return self._native.method()

    def add(
        self,
        material: Tables,
        *,
        reference: str | None = None,
        pattern: str | None = None,
        span: tuple[float, float] | None = None,
        match_loudness: bool = False,
        loudness: float | None = None,
        max_delay: float | None = None,
        progress: bool | None = None,
    ) -> None:
        """Adds audio, as `earwitness add` does with these flags.

        `material` is folders or files, or a DataFrame with the columns excerpt, system, reference
        and test. If any file fails, nothing is added.
        """
        options = {
            "reference": reference,
            "pattern": pattern,
            "span": span and {"start": span[0], "end": span[1]},
            "match_loudness": match_loudness,
            "loudness": loudness,
            "max_delay": max_delay,
        }
        with _frames.files(material) as files, _progress.shown(progress) as reporter:
            remarks = self._native.add(files, as_json(options), reporter)
        _warn(remarks)

    def add_grades(
        self,
        grades: Tables,
        *,
        sheet: str | None = None,
        map: Mapping[str, str] | None = None,
        where: Mapping[str, object] | None = None,
        scale: tuple[float, float] | None = None,
        heading_pattern: str | None = None,
        reference: str | None = None,
        anchors: Sequence[str] = (),
        columns: Literal["listeners", "metrics"] | None = None,
        listener: str | None = None,
        no_audio: bool = False,
        progress: bool | None = None,
    ) -> None:
        """Adds grades or another metric's scores, as `earwitness import` does with these flags.

        `grades` is files, or a DataFrame with the columns listener, excerpt, system and one of sdg,
        mushra, mos, dmos, correct and chosen. Preferences may instead have a row for each trial,
        with system_a, system_b and preferred. What the study already holds is not added again.
        """
        options = {
            "sheet": sheet,
            "map": dict(map or {}),
            "only": {heading: [str(value)] for heading, value in (where or {}).items()},
            "scale": scale and {"low": scale[0], "high": scale[1]},
            "heading_pattern": heading_pattern,
            "reference": reference,
            "anchors": [anchors] if isinstance(anchors, str) else list(anchors),
            "columns": columns,
            "listener": listener,
            "without_audio": no_audio,
        }
        with _frames.files(grades) as files, _progress.shown(progress) as reporter:
            remarks = self._native.add_grades(files, as_json(options), reporter)
        _warn(remarks)

    def grades(self, *, no_screening: bool = False) -> DataFrame:
        """A row for each grade, as in an export's `grades.csv`. A preference has two."""
        with _progress.shown(False) as reporter:
            return _frames.frame(self._native.grades(no_screening, reporter))

    def items(
        self, *, advanced: bool = False, no_screening: bool = False, progress: bool | None = None
    ) -> DataFrame:
        """A row for each item, as in an export's `items.csv`. Missing scores are computed first."""
        with _progress.shown(progress) as reporter:
            return _frames.frame(self._native.items(advanced, no_screening, reporter))

    def audio(self, excerpt: str, system: str) -> tuple[Samples, Samples, int]:
        """An item's reference, its test signal and their rate, as listeners heard them.

        The arrays are float32, of (frames,) for mono and (frames, channels) otherwise.
        """
        for item in self._native.heard_items(None):
            if (item.excerpt, item.system) == (excerpt, system):
                return _audio(item)
        raise KeyError(f"the study has no audio of {excerpt!r} through {system!r}")

    def add_metric(
        self, name: str, function: Metric, *, resume: bool = False, progress: bool | None = None
    ) -> None:
        """Stores `function(reference, test, sample_rate)` of each item, for the report to judge.

        Each value is on disk before the next call. An item on which the function raises or gives
        no finite number is left out, with a warning; if that is every item, the first error is
        raised. The new values take the place of all earlier ones of that name, unless `resume`
        asks for only the items that have none.
        """
        if not callable(function):
            raise TypeError(f"the metric must be a function, not {type(function).__name__}")
        every_item = self._native.heard_items(name)
        if not every_item:
            raise ValueError("the study has no item with audio. Give it some with add()")
        items = [item for item in every_item if not (resume and item.has_score)]
        stored = len(every_item) - len(items)
        faults: list[tuple[str, Exception]] = []
        with _progress.shown(progress) as report:
            for done, item in enumerate(items, start=1):
                audio = _audio(item)
                try:
                    value = _finite(function(*audio))
                except Exception as fault:
                    # The first is enough to raise, and a traceback keeps the audio in memory.
                    kept = fault.with_traceback(None) if faults else fault
                    faults.append((f"{item.excerpt} through {item.system}", kept))
                else:
                    self._native.keep_score(item, name, value, stored == 0)
                    stored += 1
                report(name, done, len(items))
        if faults and stored == 0:
            raise faults[0][1]
        if faults:
            first = "; ".join(f"{item}: {fault!r}" for item, fault in faults[:3])
            _warn([f"{name} has no value for {len(faults)} of {len(every_item)} items. {first}"])

    def report(
        self,
        *,
        advanced: bool = False,
        model: Model | PathLike | None = None,
        no_screening: bool = False,
        group: str | None = None,
        with_anchors: bool = False,
        baseline: str | None = None,
        margin: float | None = None,
        progress: bool | None = None,
    ) -> Report:
        """What `earwitness report` gives with these flags. Missing scores are computed first."""
        options = {
            "advanced": advanced,
            "no_screening": no_screening,
            "group": group,
            "with_anchors": with_anchors,
            "baseline": baseline,
            "margin": margin,
        }
        with _progress.shown(progress) as reporter:
            content, page = self._native.report(as_json(options), native_model(model), reporter)
        return Report(json.loads(content), page)

    def train(self, **options: Any) -> Model:
        """`earwitness.train` on this study alone."""
        return train(self, **options)

    @property
    def _native(self) -> _native.Folder:
        return _native.Folder(os.fspath(self))

    def __fspath__(self) -> str:
        return os.fspath(self.folder)

    def __repr__(self) -> str:
        return f"Study({os.fspath(self)!r})"


def _audio(item: _native.Item) -> tuple[Samples, Samples, int]:
    reference, test, rate = item.audio()
    return (reference[:, 0], test[:, 0], rate) if test.shape[1] == 1 else (reference, test, rate)


def _finite(value: SupportsFloat | None) -> float:
    if value is None or not math.isfinite(value):
        raise ValueError(f"the function gave {value}")
    return float(value)


def _warn(remarks: list[str]) -> None:
    for remark in remarks:
        warnings.warn(remark, stacklevel=3)
