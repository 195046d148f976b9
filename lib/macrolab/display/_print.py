"""The extension's work on the PDF."""

import base64
import hashlib
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util.docutils import SphinxDirective

from macrolab.display._output import asset


def setup(app: Sphinx) -> None:
    app.add_directive("printed-figure", PrintedFigure)
    app.connect("config-inited", _configure)
    app.connect("doctree-resolved", _copy_pictures)


class PrintedFigure(SphinxDirective):
    """A line of base64 that holds a PNG, then its caption in LaTeX."""

    has_content = True

    def run(self) -> list[nodes.Node]:
        png, *caption = self.content
        content = base64.b64decode(png)
        file = Path(self.env.doctreedir, "figures", f"{hashlib.sha256(content).hexdigest()}.png")
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)
        latex = rf"\macrolabfigure{{{file.name}}}{{{' '.join(caption)}}}"
        return [nodes.raw("", latex, format="latex", picture=file.name)]


def _copy_pictures(app: Sphinx, doctree: nodes.document, page: str) -> None:
    if app.builder.format == "latex":
        for name in filter(None, (node.get("picture") for node in doctree.findall(nodes.raw))):
            (app.outdir / name).write_bytes(Path(app.doctreedir, "figures", name).read_bytes())


def _configure(app: Sphinx, config: Config) -> None:
    elements = config.latex_elements
    elements["preamble"] = asset("print.tex") + elements.get("preamble", "")
