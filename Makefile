# Each target sets up what it needs in .venv. PYTHON must be 3.11 or newer.
PYTHON ?= python3
BIN := .venv/bin
# An editable install must be repeated when one of these changes.
INSTALLED := pyproject.toml $(wildcard js/lab/*)
# pip compiles nothing, to save minutes, so Python must be free to keep what it compiles.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: lab test test-hosts lint docs bench browser other-browsers

lab: .venv/.lab
	$(BIN)/ps12-widgets lab notebooks $(ARGS)

# One BLAS thread a worker, and a notebook's cells all on one worker.
test: .venv/.dev browser
	OMP_NUM_THREADS=1 $(BIN)/pytest --nbval -n 2 --dist loadscope $(ARGS)

# Other browsers and versions, reopened notebooks and installs. A module keeps to one worker.
test-hosts: .venv/.dev other-browsers
	OMP_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadfile tests/hosts $(ARGS)

lint: .venv/.dev js/node_modules/.package-lock.json
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	cd js && npm run --silent lint && npm run --silent typecheck

docs: .venv/.dev
	$(BIN)/sphinx-build --fail-on-warning --fresh-env --quiet --doctree-dir docs/_build/doctrees docs docs/_build/html
	@echo 'Open docs/_build/html/index.html'

bench: .venv/.dev browser
	$(BIN)/python -m benchmarks $(ARGS)

browser: .venv/.dev
	@.ci/install-browser

# After Chromium, as apt runs only once at a time.
other-browsers: browser
	@.ci/install-other-browsers

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: run make with PYTHON=/path/to/python")'
	$(PYTHON) -m venv .venv

.venv/.lab: $(INSTALLED) | $(BIN)/python
	@echo 'Installing into .venv; the first time takes a minute or two.'
	$(BIN)/python -m pip install --quiet --no-compile --editable .
	touch $@

.venv/.dev: $(INSTALLED) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --editable '.[dev]'
	touch $@ .venv/.lab

js/node_modules/.package-lock.json: js/package-lock.json
	cd js && npm ci --no-audit --no-fund
