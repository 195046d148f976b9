PYTHON ?= python3
READY := .venv/.ready
# Notebooks must run on this environment's kernel, whatever else is installed.
RUN := PATH="$(CURDIR)/.venv/bin:$$PATH"
NOTEBOOKS := book/index.ipynb book/methods book/papers book/reference

.PHONY: book test lab pdf refresh bench

book: $(READY)
	$(RUN) jupyter-book build . --warningiserror --nitpick --keep-going
	@test -f _build/html/book/index.html
	@echo "The book is at $(CURDIR)/_build/html/index.html"

test: $(READY)
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy
	$(RUN) pytest -n auto --dist loadfile -m "not site"
	$(RUN) pytest -n auto --dist loadscope --nbval --nbval-current-env -p nbval_start \
		--nbval-sanitize-with tests/nbval.ini $(NOTEBOOKS)
	rm -rf _build/.doctrees
	$(MAKE) book
	$(RUN) pytest -m site

lab: $(READY)
	$(RUN) jupyter lab book

pdf: $(READY)
	$(RUN) jupyter-book build . --builder pdflatex --warningiserror --keep-going </dev/null
	@echo "The PDF is at $(CURDIR)/_build/latex/growth-cycles-and-reallocation.pdf"

refresh: $(READY)
	$(RUN) python tools/refresh_notebooks.py $(PAGES)

bench: $(READY)
	$(RUN) python tests/benchmarks/run.py $(ONLY)

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("The book needs Python 3.11 or later. Try: make PYTHON=python3.13")'
	test -x .venv/bin/pip || $(PYTHON) -m venv .venv
	.venv/bin/pip install --quiet -r requirements.txt
	touch $@
