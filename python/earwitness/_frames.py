"""DataFrames in and out. pandas is needed only here."""

from __future__ import annotations

import json
import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, Union

from . import _native
from ._audio import PathLike

if TYPE_CHECKING:
    from pandas import DataFrame

Tables: TypeAlias = Union["DataFrame", PathLike, Sequence[PathLike]]


def frame(content: str) -> DataFrame:
    try:
        import pandas as pd
    except ImportError as error:
        raise ImportError("DataFrames need pandas. Install it with: pip install pandas") from error
    parts = json.loads(content)
    table = pd.DataFrame(parts["rows"], columns=parts["columns"])
    # As `read_csv` would give it: an empty column of scores is NaN, which arithmetic accepts.
    return table.astype({heading: float for heading in table if table[heading].isna().all()})


@contextmanager
def files(tables: Tables) -> Iterator[list[str]]:
    """A DataFrame goes through a file, so that it is read by the rules of any other table."""
    if isinstance(tables, str | os.PathLike):
        yield [_existing(tables)]
    elif isinstance(tables, Sequence):
        yield [_existing(path) for path in tables]
    elif not hasattr(tables, "to_csv"):
        raise TypeError(f"give a DataFrame, a path or a list of paths, not {type(tables).__name__}")
    else:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "DataFrame.csv")
            _with_whole_paths(tables).to_csv(file, index=False)
            try:
                yield [str(file)]
            except (ValueError, FileNotFoundError) as error:
                raise type(error)(str(error).replace(str(file), "the DataFrame")) from None


def _existing(path: PathLike) -> str:
    Path(path).stat()
    return os.fsdecode(path)


def _with_whole_paths(table: DataFrame) -> DataFrame:
    """A table's paths start from its own folder, and a DataFrame's from the working one."""
    # A pivot keeps the excerpt and the system in its index.
    table = table.reset_index() if any(table.index.names) else table.copy()
    for column in table.columns:
        if _native.names_audio(str(column)):
            table[column] = table[column].map(_whole_path)
    return table


def _whole_path(cell: object) -> object:
    if getattr(cell, "ndim", 0) > 0:
        raise TypeError(
            "a study's audio comes from files. Write the arrays out, and give their paths"
        )
    is_path = isinstance(cell, str | os.PathLike) and Path(cell).suffix
    return str(Path(str(cell)).absolute()) if is_path else cell
