"""Scoring files and arrays."""

import json
from collections.abc import Iterable, Iterator, Sequence, Sized

from . import _native, _progress
from ._audio import Audio, PathLike, Source, source
from ._model import Model, native_model
from ._scores import Scores

_BATCH_BYTES = 512 << 20


def score(
    reference: Audio,
    test: Audio,
    sample_rate: float | None = None,
    *,
    as_is: bool = False,
    advanced: bool = False,
    model: Model | PathLike | None = None,
    max_delay: float | None = None,
    level: float | None = None,
    match_level: bool = False,
) -> Scores:
    """Scores `test` against `reference`. Each is a path, or an array at `sample_rate`.

    An array is float with full scale at 1, int16 or int32, and its longer axis is time. The
    keywords are the flags of `earwitness score`.

    Raises `OSError` for a file that cannot be read, `ValueError` for audio that cannot be
    decoded or holds NaN, and `TypeError` for a missing rate or an unknown dtype.
    """
    scorer = _native.Scorer(as_is, advanced, native_model(model), max_delay, level, match_level)
    return _scores(scorer.score(_sources([reference, test], sample_rate)))


def score_pairs(
    pairs: Iterable[Sequence[Audio]],
    sample_rate: float | None = None,
    *,
    as_is: bool = False,
    advanced: bool = False,
    model: Model | PathLike | None = None,
    max_delay: float | None = None,
    level: float | None = None,
    match_level: bool = False,
    threads: int | None = None,
    progress: bool | None = None,
) -> list[Scores]:
    """Scores each `(reference, test)` as `score` does, on all cores, and keeps their order.

    A bad pair stops nothing: its `error` says what is wrong. Progress shows in a terminal or a
    notebook, unless `progress` says otherwise.
    """
    scorer = _native.Scorer(as_is, advanced, native_model(model), max_delay, level, match_level)
    if threads is not None and threads < 1:
        raise ValueError(f"threads must be at least 1, not {threads}")
    if isinstance(pairs, str) or hasattr(pairs, "columns"):
        raise TypeError(
            "pairs must give (reference, test), as zip(table.reference, table.test) does"
        )
    total = len(pairs) if isinstance(pairs, Sized) else 0
    rows: list[Scores] = []
    with _progress.shown(progress) as report:
        for batch in _batches(pairs, sample_rate):
            sound = [pair for pair in batch if not isinstance(pair, str)]
            end = len(rows) + len(batch)

            def report_batch(stage: str, done: int, of: int, end: int = end) -> None:
                if of:
                    report(stage, end - of + done, max(total, end))

            scored = iter(scorer.score_pairs(sound, threads, report_batch))
            for pair in batch:
                rows.append(
                    _scores(scorer.refusal(pair) if isinstance(pair, str) else next(scored))
                )
    return rows


def _batches(
    pairs: Iterable[Sequence[Audio]], sample_rate: float | None
) -> Iterator[list[tuple[Source, Source] | str]]:
    """Each pair, or what is wrong with it, without holding all of a generator's arrays at once."""
    batch: list[tuple[Source, Source] | str] = []
    size = 0
    for pair in pairs:
        try:
            sources = _sources(pair, sample_rate)
        except (TypeError, ValueError) as fault:
            batch.append(str(fault))
            continue
        batch.append(sources)
        size += sum(side[0].nbytes for side in sources if not isinstance(side, str))
        if size >= _BATCH_BYTES:
            yield batch
            batch, size = [], 0
    yield batch


def _sources(pair: Sequence[Audio], sample_rate: float | None) -> tuple[Source, Source]:
    if isinstance(pair, str) or len(pair) != 2:
        raise ValueError("a pair must be (reference, test)")
    return source(pair[0], sample_rate, "reference"), source(pair[1], sample_rate, "test")


def _scores(row: _native.Row) -> Scores:
    return Scores(**json.loads(row.json), reasons=row.reasons, nmr=row.nmr, nmr_times=row.nmr_times)
