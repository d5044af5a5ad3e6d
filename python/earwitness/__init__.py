"""PEAQ, FQI and 2f scores of audio, and listening tests to judge metrics by.

>>> import earwitness as ew
>>> ew.score("harp.wav", "harp.mp3").odg  # doctest: +SKIP
"""

from ._model import Model, train
from ._native import __version__
from ._report import Report
from ._score import score, score_pairs
from ._scores import Scores
from ._study import Study

__all__ = ["Model", "Report", "Scores", "Study", "__version__", "score", "score_pairs", "train"]

# Pickles then name the public place, which later releases keep.
for _public in (Model, Report, Scores, Study, score, score_pairs, train):
    _public.__module__ = __name__
