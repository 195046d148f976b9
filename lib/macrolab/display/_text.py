"""Text with `$tex$` in it, made safe for HTML, LaTeX and matplotlib."""

import html
import re
from collections.abc import Callable

from macrolab.errors import ModelError

# A formula has no space just inside its dollars and no digit after, so "$5 or $6" is text.
FORMULA = re.compile(r"(?<!\\)\$(?=\S)([^$]+?)(?<=[^\s\\])\$(?!\d)")
CAPTION_NUMBER = re.compile(r"(?:Figure|Table)s? [A-Z]?\.?\d[\w.]*?[.:](?=\s|$)")
LATEX_ESCAPES = str.maketrans(
    {sign: "\\" + sign for sign in "#$%&{}"}
    | {sign: "{" + sign + "}" for sign in "[]*"}  # these would be read as options after \\
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"_": r"\_\allowbreak{}", "\n": " "}
)


def check_text(value: object, what: str) -> str:
    if not isinstance(value, str):
        raise ModelError(f"{what} must be text, not {value!r}.")
    return value


def _convert(text: str, words: Callable[[str], str], formula: Callable[[str], str]) -> str:
    parts = FORMULA.split(text)
    return "".join(
        formula(part) if i % 2 else words(part.replace(r"\$", "$")) for i, part in enumerate(parts)
    )


def to_html(text: str) -> str:
    def words(part: str) -> str:
        # MathJax cannot pair delimiters that stand in elements of their own.
        return re.sub(r"[$\\]", r"<span>\g<0></span>", html.escape(part))

    return _convert(text, words, lambda tex: rf'<span class="math">\({html.escape(tex)}\)</span>')


def to_latex(text: str) -> str:
    return _convert(text, lambda part: part.translate(LATEX_ESCAPES), lambda tex: rf"\({tex}\)")


def to_mathtext(text: str) -> str:
    return _convert(text, lambda part: part.replace("$", r"\$"), lambda tex: f"${tex}$")


def _split_caption(caption: str) -> tuple[str, str]:
    number = CAPTION_NUMBER.match(caption)
    return (number[0], caption[number.end() :]) if number else ("", caption)


def caption_html(caption: str) -> str:
    number, rest = _split_caption(caption)
    return (f"<strong>{number}</strong>" if number else "") + to_html(rest)


def caption_latex(caption: str) -> str:
    number, rest = _split_caption(caption)
    return (rf"\textbf{{{to_latex(number)}}}" if number else "") + to_latex(rest)
