"""Modified PEAQ: training it, and applying it."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np
from numpy.typing import NDArray

from . import _native, _progress
from ._audio import PathLike
from ._options import as_json
from ._report import Report
from ._scores import Scores

if TYPE_CHECKING:
    from pandas import DataFrame


class Model:
    """A model from `train`, or from a file that `earwitness train` or `save` wrote."""

    outcome: Report | None
    """How it did on excerpts that were held out. Only a model fresh from `train` has it."""

    def __init__(self, path: PathLike) -> None:
        self._native = _native.Model.load(os.fsdecode(path))
        self.outcome = None

    def save(self, path: PathLike) -> None:
        self._native.save(os.fsdecode(path))

    @overload
    def predict(self, scores: Scores | Mapping[str, Any]) -> float | None: ...
    @overload
    def predict(self, scores: DataFrame) -> NDArray[np.float64]: ...
    def predict(
        self, scores: Scores | Mapping[str, Any] | DataFrame
    ) -> float | NDArray[np.float64] | None:
        """The modified ODG of one pair's scores, or of each row of `Study.items()`.

        It is `None`, or NaN in an array, where a score that the model needs is undefined.
        """
        if isinstance(scores, Scores):
            return self._predict([scores.to_dict()])[0]
        if isinstance(scores, Mapping) or scores.ndim == 1:
            return self._predict([dict(scores)])[0]
        return np.array(self._predict(scores.to_dict("records")), dtype=np.float64)

    def _predict(self, rows: Iterable[dict[Any, Any]]) -> list[float | None]:
        flat = ({**row, **row.get("movs", {})} for row in rows)
        predictions, remarks = self._native.predict([_numbers(row) for row in flat])
        for remark in remarks:
            warnings.warn(remark, stacklevel=3)
        return predictions

    def __getstate__(self) -> tuple[str, Report | None]:
        return self._native.to_json(), self.outcome

    def __setstate__(self, state: tuple[str, Report | None]) -> None:
        self._native, self.outcome = _native.Model.from_json(state[0]), state[1]


def train(
    studies: PathLike | Iterable[PathLike],
    *,
    kind: Literal["network", "linear"] = "network",
    steady: bool = False,
    seed: int | None = None,
    refit_fqi: bool = False,
    force: bool = False,
    no_screening: bool = False,
    with_anchors: bool = False,
    progress: bool | None = None,
) -> Model:
    """Trains on one `Study` or folder, or on several, with the flags of `earwitness train`."""
    folders = [studies] if isinstance(studies, str | os.PathLike) else studies
    options = {
        "kind": kind,
        "steady": steady,
        "refit_fqi": refit_fqi,
        "force": force,
        "no_screening": no_screening,
        "with_anchors": with_anchors,
    }
    with _progress.shown(progress) as reporter:
        trained, outcome, page, remarks = _native.train(
            [os.fsdecode(folder) for folder in folders],
            as_json(options if seed is None else {**options, "seed": seed}),
            reporter,
        )
    for remark in remarks:
        warnings.warn(remark, stacklevel=2)
    model = Model.__new__(Model)
    model._native, model.outcome = trained, Report(json.loads(outcome), page)
    return model


def native_model(model: Model | PathLike | None) -> _native.Model | None:
    if model is None:
        return None
    return (model if isinstance(model, Model) else Model(model))._native


def _numbers(row: dict[Any, Any]) -> dict[str, float]:
    numeric = int | float | np.integer | np.floating
    return {str(key): float(value) for key, value in row.items() if isinstance(value, numeric)}
