"""Keyword arguments, as the compiled part takes them."""

import json
from collections.abc import Mapping

import numpy as np


def as_json(options: Mapping[str, object]) -> str:
    return json.dumps(options, allow_nan=False, default=_plain)


def _plain(value: object) -> object:
    if isinstance(value, np.generic):
        return value.item()
    raise TypeError(f"an option cannot be {value!r}")
