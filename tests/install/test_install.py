"""The package as a user gets it: built, and installed read-only with no extra, in an awkward path.

Nothing is downloaded. The packages outside the plain install are hidden rather than absent;
`full_check.py` does it all for real.
"""

import ast
import json
import math
import os
import shutil
import stat
import subprocess
import sys
import tarfile
import tomllib
import zipfile
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from macrolab import papers
from macrolab._cli import main

ROOT = Path(__file__).resolve().parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
SETTINGS = {"_config.yml", "_toc.yml"}


def files_in(folder):
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {
        path.as_posix()
        for path in paths
        if not any(part.startswith(".") or part in ("__pycache__", "_build") for part in path.parts)
    }


def build(target, source, out):
    words = [sys.executable, "-m", "hatchling", "build", "-t", target, "-d", out / target]
    subprocess.run(words, cwd=source, check=True)
    (built,) = (out / target).iterdir()
    return built


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("install") / "Année 1 (économie)"
    folder.mkdir()
    return folder


@pytest.fixture(scope="module")
def sdist(home):
    """The source distribution, unpacked."""
    with tarfile.open(build("sdist", ROOT, home)) as archive:
        archive.extractall(home / "source", filter="data")
    (folder,) = (home / "source").iterdir()
    return folder


@pytest.fixture(scope="module")
def wheel(sdist, home):
    return build("wheel", sdist, home)


@pytest.fixture(scope="module")
def outside_plain_install():
    """The modules here that `pip install macrolab` would not bring."""
    plain, waiting = {"macrolab"}, list(PROJECT["dependencies"])
    while waiting:
        need = Requirement(waiting.pop())
        applies = not need.marker or need.marker.evaluate({"extra": ""})
        if applies and canonicalize_name(need.name) not in plain:
            plain.add(canonicalize_name(need.name))
            waiting += metadata.requires(need.name) or []
    owners = metadata.packages_distributions()
    outside = {name for name in owners if plain.isdisjoint(map(canonicalize_name, owners[name]))}
    assert {"nbgrader", "sphinx"} <= outside
    return outside - set(sys.stdlib_module_names)


@pytest.fixture(scope="module")
def python(wheel, home, outside_plain_install):
    """Runs code against the installed wheel, in a folder far from the checkout."""
    site = home / "site packages"
    zipfile.ZipFile(wheel).extractall(site)
    modes = {path: path.stat().st_mode for path in [site, *site.rglob("*")]}
    for path, mode in modes.items():
        path.chmod(mode & ~0o222)
    prefix = []
    if hasattr(os, "geteuid") and os.geteuid() == 0 and shutil.which("setpriv"):
        prefix = ["setpriv", "--bounding-set=-dac_override"]  # or root could write anyway
        prefix *= subprocess.run([*prefix, "true"]).returncode == 0
    environment = os.environ | {"PYTHONPATH": str(site), "PYTHONUTF8": "1"}
    environment["XDG_CACHE_HOME"] = str(home / "cache")
    environment.pop("NUMBA_CACHE_DIR", None)

    def run(code, *words, extras=False):
        hidden = [] if extras else sorted(outside_plain_install)
        start = (
            f"import sys; sys.modules.update(dict.fromkeys({hidden}))\n"
            f"import macrolab; assert macrolab.__file__.startswith({str(site)!r})\n"
        )
        return subprocess.run(
            [*prefix, sys.executable, "-c", start + code, *words],
            cwd=home,
            env=environment,
            capture_output=True,
            encoding="utf-8",
        )

    yield run
    for path, mode in modes.items():
        path.chmod(mode)


COMMAND = "import runpy; runpy.run_module('macrolab', run_name='__main__')"


def test_the_sdist_holds_the_sources_and_nothing_built(sdist):
    for folder in ("lib", "book"):
        assert files_in(sdist / folder) == files_in(ROOT / folder)
    assert SETTINGS | {"pyproject.toml", "README.md"} <= files_in(sdist)
    parts = {part for path in sdist.rglob("*") for part in path.relative_to(sdist).parts}
    assert not parts & {".venv", ".git", "_build", "__pycache__", ".ipynb_checkpoints"}


def test_the_wheel_holds_the_library_and_the_book(wheel, sdist):
    with zipfile.ZipFile(wheel) as archive:
        names = {name for name in archive.namelist() if ".dist-info/" not in name}
        (scripts,) = (name for name in archive.namelist() if name.endswith("entry_points.txt"))
        assert "macrolab = macrolab._cli:main" in archive.read(scripts).decode()
    book = SETTINGS | {f"book/{name}" for name in files_in(sdist / "book")}
    assert names == files_in(sdist / "lib") | {f"macrolab/_book/{name}" for name in book}
    assert "macrolab/py.typed" in names


def test_new_copies_a_writable_book_without_the_solutions(python, sdist, home):
    result = python(COMMAND, "new", "mon livre é")
    assert result.returncode == 0, result.stderr
    assert 'pip install ".[book]"' in result.stdout
    copy = home / "mon livre é"
    pages = {f"book/{name}" for name in files_in(sdist / "book") if "assignments/" not in name}
    assert files_in(copy) == SETTINGS | pages
    for name in files_in(copy):
        assert (copy / name).read_bytes() == (sdist / name).read_bytes()
    assert all(path.stat().st_mode & stat.S_IWUSR for path in copy.rglob("*"))


def test_new_keeps_a_readers_changes_unless_forced(tmp_path, capsys):
    (tmp_path / "notes.txt").write_text("mine")
    assert main(["new", str(tmp_path)]) == 0
    assert "pip install" not in capsys.readouterr().out
    (tmp_path / "_toc.yml").write_text("mine")
    assert main(["new", str(tmp_path)]) == 1
    assert "--force" in capsys.readouterr().err
    assert (tmp_path / "_toc.yml").read_text() == "mine"
    assert main(["new", str(tmp_path), "--force"]) == 0
    assert (tmp_path / "_toc.yml").read_bytes() == (ROOT / "_toc.yml").read_bytes()
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_new_refuses_a_file_and_the_original(tmp_path, capsys):
    (tmp_path / "file").touch()
    for folder, message in [(tmp_path / "file", "is a file"), (ROOT, "holds the original")]:
        assert main(["new", str(folder)]) == 1
        assert message in capsys.readouterr().err


@pytest.mark.parametrize("words", [["assign", "hamilton"], ["grade", "hamilton", "submissions"]])
def test_a_missing_extra_gives_the_install_line(python, words):
    result = python(COMMAND, *words)
    (line,) = result.stderr.splitlines()
    assert result.returncode == 1 and 'pip install ".[course]"' in line


def test_assign_finds_the_problem_sets_in_the_wheel(python, home):
    result = python(COMMAND, "assign", "comin_gertler", "--out", "séance 3", extras=True)
    assert result.returncode == 0, result.stderr
    handout = json.loads((home / "séance 3" / "comin_gertler.ipynb").read_text(encoding="utf-8"))
    assert handout["metadata"]["macrolab"]["copy"] == "student"


def test_the_plain_install_works_where_it_cannot_write(python):
    code = f"""
import os
if os.access(macrolab.__path__[0], os.W_OK):
    sys.exit(77)
from macrolab import bayes, course, data, display
for paper in {papers.__all__}:
    getattr(macrolab.papers, paper)
model = macrolab.Model(["x = 0.5*x(-1) + e"], shocks={{"e": 1}}, steady_state={{"x": 0}})
solution = model.solve()
display.show(display.plot_panels(solution.irf("e"), {{"x": "x"}}), "Caption", alt="A decay.")
import pandas
print(solution.log_likelihood(pandas.DataFrame({{"x": [0.0]}})))
"""
    result = python(code)
    if result.returncode == 77:
        pytest.skip("this user can write to a read-only folder")
    assert result.returncode == 0, result.stderr
    log_density_at_mean = -0.5 * math.log(2 * math.pi / (1 - 0.5**2))
    assert float(result.stdout.split()[-1]) == pytest.approx(log_density_at_mean)


def test_notebooks_import_only_the_plain_install(sdist, outside_plain_install):
    notebooks = list((sdist / "book").rglob("*.ipynb"))
    assert notebooks
    for path in notebooks:
        cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
        code = "\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "code")
        imported = set()
        for node in ast.walk(ast.parse(code)):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module.partition(".")[0])
        assert not imported & outside_plain_install, path.name
