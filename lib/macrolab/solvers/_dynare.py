"""Write a model as a Dynare file."""

import re
import textwrap
import unicodedata

from macrolab.solvers._first_order import dated
from macrolab.solvers._latex import symbol
from macrolab.solvers._names import Label
from macrolab.solvers._parse import Tree
from macrolab.solvers._specification import Point, Specification

# Words of Dynare's language, and of the Octave script that it writes. Case does not matter.
_RESERVED = re.compile(
    "abs|acosh?|adl|asinh?|atanh?|bayestopt_|break|bvar|calib|case|catch|cbrt|cell|check|"
    "classdef|clear|constants|continue|corr|cosh?|data|dates|dataset_|diff|disp|do|dseries|"
    "else(if)?|end(if|for|val|while|function|switch)?|erfc?|estimation|events|exp|expectation|false|for|forecast|function|global|"
    "histval|identification|if|inf|initval|irf|ln|log(10)?|m_|max|methods|min|model|nan|normcdf|"
    "normpdf|oo_|options_|order|osr|otherwise|parameters|parfor|periods|persistent|prior|"
    "properties|resid|return|rplot|save|shocks|sign|simul|sinh?|sqrt|stderr|steady(_state)?|"
    "stoch_simul|struct|switch|tanh?|tic0?|toc|true|try|until|values|var(exo|obs)?|while|zeros",
    re.IGNORECASE,
)


def write(specification: Specification, point: Point) -> str:
    scope, labels = specification.scope, specification.labels
    names = _legal_names([*scope.series, *scope.parameters, *scope.definitions])

    def text(tree: Tree, shift: int = 0, spell_out: bool = False) -> str:
        """Dynare's own shorthand takes no date, so a dated definition is spelled out."""
        match tree:
            case "number", value:
                return repr(value).removesuffix(".0")
            case "name", name, date if name in scope.definitions and (spell_out or shift + date):
                return f"({text(scope.definitions[name], shift + date, spell_out)})"
            case "name", name, _ if name in scope.shocks and spell_out:
                return "0"
            case "name", name, date:
                return dated(
                    names[name], 0 if name in scope.parameters or spell_out else shift + date
                )
            case "call", "steady", inner:
                return (
                    f"({text(inner, 0, True)})"
                    if spell_out
                    else f"STEADY_STATE({text(inner, 0, True)})"
                )
            case "call", function, *arguments:
                return f"{function}({', '.join(text(a, shift, spell_out) for a in arguments)})"
        kind, parts = tree[0], [text(branch, shift, spell_out) for branch in tree[1:]]
        if kind == "sum":
            signs = [" " if term[0] == "minus" else " + " for term in tree[2:]]
            return parts[0] + "".join(map(str.__add__, signs, parts[1:]))
        if kind in ("*", "/", "^"):
            chained = tree[2][0] == "neg" or kind == tree[2][0] == "^"
            return parts[0] + kind + (f"({parts[1]})" if chained else parts[1])
        return {"brackets": "({})", "neg": "-{}", "minus": "- {}"}[kind].format(*parts)

    def declared(keyword: str, group: list[str]) -> str:
        lines = [keyword]
        for name in group:
            description = _quoted(labels.get(name, Label()).description or name)
            tex = re.sub(r"[^ -~]|[$@']", "", symbol(name, labels)) or names[name]
            lines.append(f"    {names[name]} ${tex}$ (long_name={description})")
        return "\n".join(lines) + "\n;" if group else ""

    def wrapped(line: str) -> str:
        return textwrap.fill(
            line,
            100,
            initial_indent="    ",
            subsequent_indent=" " * 8,
            break_long_words=False,
            break_on_hyphens=False,
        )

    value = dict(zip(scope.constants, point.constants.tolist(), strict=True))
    formulas, derived = specification.parameters.formulas, specification.parameters.derived
    settings = [f"{names[name]} = {value[name]!r};" for name in point.parameters]
    if derived and not formulas:
        settings.append("// These follow from the values above. Export again after changing those.")
        settings += [f"{names[name]} = {value[name]!r};" for name in derived]
    settings += [f"{names[name]} = {text(tree)};" for name, tree in formulas.items()]
    model = [
        wrapped(f"# {names[name]} = {text(tree)};") for name, tree in scope.definitions.items()
    ]
    for label, (left, right) in specification.sides.items():
        model += [f"    [name={_quoted(label)}]", wrapped(f"{text(left)} = {text(right)};")]
    sizes = zip(scope.shocks, specification.parameters.shock_sizes, strict=True)
    renamed = [f"// {name} is called {new} here." for name, new in names.items() if name != new]
    sections = [
        "\n".join(
            ["// Written by macrolab. Save it as model.mod, and run: dynare model", *renamed]
        ),
        declared("var", list(scope.variables)),
        declared("varexo", list(scope.shocks)),
        declared("parameters", list(scope.parameters)),
        "\n".join(settings),
        _block("model", model),
        _block("initval", [f"    {names[name]} = {value[name]!r};" for name in scope.variables]),
        _block("shocks", [f"    var {names[name]}; stderr {text(size)};" for name, size in sizes]),
        "steady;",
        "stoch_simul(order=1, irf=40, nograph, nomoments);" if scope.shocks else "",
    ]
    return "\n\n".join(filter(None, sections)) + "\n"


def _block(keyword: str, lines: list[str]) -> str:
    return "\n".join([f"{keyword};", *lines, "end;"]) if lines else ""


def _quoted(words: str) -> str:
    """Dynare's strings end at an apostrophe, and its macro processor acts on @."""
    return "'" + " ".join(re.sub(r"['@\\]", "", words).split()) + "'"


def _legal_names(names: list[str]) -> dict[str, str]:
    legal, taken = {}, set(names)
    for name in names:
        letters = (c if c.isascii() else unicodedata.name(c, "x").split()[-1].lower() for c in name)
        new = re.sub(r"[^A-Za-z0-9_]", "", "".join(letters))
        new = new if new[0].isalpha() else f"x{new}"
        while _RESERVED.fullmatch(new) or (new != name and new in taken):
            new += "_"
        legal[name] = new
        taken.add(new)
    return legal
