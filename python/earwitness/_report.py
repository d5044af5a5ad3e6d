"""Figures that also have a page."""

import html
from pathlib import Path
from typing import Any

from ._audio import PathLike


class Report(dict[str, Any]):
    """The content of the command line's JSON. A notebook shows it as the HTML report."""

    html: str

    def __init__(self, content: dict[str, Any], html: str) -> None:
        super().__init__(content)
        self.html = html

    def save_html(self, path: PathLike) -> None:
        """Writes the page, which needs no other file."""
        Path(path).write_text(self.html, encoding="utf-8")

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and the notebook's apart.
        style = "width: 100%; height: 48rem; border: 0"
        return f'<iframe title="Report" style="{style}" srcdoc="{html.escape(self.html)}"></iframe>'
