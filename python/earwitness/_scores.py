"""What scoring a pair gives."""

from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, kw_only=True, repr=False)
class Scores:
    """One pair's scores, under the keys of `earwitness score --format json`.

    A score is `None` if it was not asked for, or is undefined. `reasons` then says why.
    """

    reference: str
    test: str
    delay_samples: int | None
    odg: float | None
    di: float | None
    fqi: float | None
    i1: float | None
    i2: float | None
    two_f: float | None
    modified_odg: float | None
    advanced_odg: float | None
    advanced_di: float | None
    movs: dict[str, float | None]
    warnings: list[str]
    error: str | None
    """Why the pair has no score at all."""
    reasons: dict[str, str]
    """Why each undefined score or MOV is so."""
    nmr: NDArray[np.float32] = field(compare=False)
    """The noise-to-mask ratio of each frame, in dB. Above 0 the noise is likely to be heard."""
    nmr_times: NDArray[np.float64] = field(compare=False)
    """The middle of each of those frames, in seconds of the reference."""

    def to_dict(self) -> dict[str, Any]:
        """The row that the command line gives as JSON."""
        further = ("reasons", "nmr", "nmr_times")
        return {
            key.name: getattr(self, key.name) for key in fields(self) if key.name not in further
        }

    def __repr__(self) -> str:
        if self.error is not None:
            return f"Scores(error={self.error!r})"
        parts = [
            f"{key}={value:.3f}" if isinstance(value, float) else f"{key}={value!r}"
            for key, value in self.to_dict().items()
            if key not in ("reference", "test", "i1", "i2", "movs")
            and (key in self.reasons or value not in (None, []))
        ]
        return f"Scores({', '.join(parts)})"
