"""From what a caller has to what the compiled part takes: a path, or float32 frames and a rate."""

import os
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

PathLike: TypeAlias = str | os.PathLike[str]
Audio: TypeAlias = PathLike | ArrayLike
Samples: TypeAlias = NDArray[np.float32]
Source: TypeAlias = str | tuple[Samples, int]

_MOST_CHANNELS = 8
_SHAPES = "(frames,), (frames, channels) or (channels, frames)"


def source(audio: Audio, sample_rate: float | None, role: str) -> Source:
    if isinstance(audio, str | os.PathLike):
        return os.fsdecode(audio)
    samples = _float32(_frames_first(_array(audio, role), role), role)
    if sample_rate is None:
        raise TypeError(f"the {role} is an array, so give its rate in Hz as sample_rate")
    if not 0 < sample_rate < 2**32 or sample_rate != int(sample_rate):
        raise ValueError(f"sample_rate must be a whole number of Hz above 0, not {sample_rate}")
    return samples, int(sample_rate)


def _array(audio: ArrayLike, role: str) -> NDArray[np.generic]:
    try:
        array = np.asarray(audio)
    except RuntimeError as error:
        # PyTorch's text says the cure, such as to detach the tensor.
        raise TypeError(f"NumPy cannot view the {role}: {error}") from error
    if array.ndim == 0:
        raise TypeError(f"the {role} must be a path or an array, not {type(audio).__name__}")
    return array


def _frames_first(array: NDArray[np.generic], role: str) -> NDArray[np.generic]:
    if array.size == 0:
        raise ValueError(f"the {role} is empty: its shape is {array.shape}")
    if array.ndim == 1:
        return array[:, np.newaxis]
    if array.ndim > 2 or min(array.shape) > _MOST_CHANNELS:
        raise ValueError(
            f"the {role} has the shape {array.shape}. Give {_SHAPES}, with up to "
            f"{_MOST_CHANNELS} channels, or score a batch with score_pairs"
        )
    return array if array.shape[0] >= array.shape[1] else array.T


def _float32(array: NDArray[np.generic], role: str) -> Samples:
    kind, size = array.dtype.kind, array.dtype.itemsize
    if kind != "f" and (kind, size) not in [("i", 2), ("i", 4)]:
        raise TypeError(
            f"the {role} has the dtype {array.dtype}, whose full scale is unknown. "
            "Give float32, float64, int16 or int32"
        )
    # A float that is too large becomes infinite, and is then refused with its time.
    with np.errstate(over="ignore"):
        samples: Samples = np.require(array, np.float32, ["C_CONTIGUOUS", "ALIGNED"])
    if kind == "i":
        samples *= np.float32(2.0 ** (1 - 8 * size))
    return samples
