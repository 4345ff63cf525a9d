PYTHON ?= python3
BIN := .venv/bin
FLOORS := .venv/floors

.PHONY: demo test suite lint floors docs run-packages test-packages

demo: .venv/.installed
	$(BIN)/geomgen build templates/starters/rope-coupling.toml -o outputs/rope-coupling

# The linters use one core, so the tests run beside them.
test: test-packages .venv/.installed-dev
	@$(MAKE) --no-print-directory -j 2 lint suite

# The package is compiled first: where PYTHONDONTWRITEBYTECODE is set, each process that a test starts would do it again.
suite: .venv/.installed-dev
	$(BIN)/python -m compileall -q -j 0 geomgen
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto --dist loadgroup --no-loadscope-reorder

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The oldest versions that pyproject.toml allows are laid over the usual ones. numba's cache is for one version only.
floors: $(FLOORS)/.installed
	OPENBLAS_NUM_THREADS=1 PYTHONPATH="$(CURDIR)/$(FLOORS)" NUMBA_CACHE_DIR="$(CURDIR)/$(FLOORS)/cache" \
		$(BIN)/pytest -q tests/floors/smoke.py --disable-warnings

docs: test-packages .venv/.installed-dev
	$(BIN)/python docs/generate.py --pictures
	$(BIN)/python -m docs.editor_picture

run-packages test-packages:
	@PYTHON="$(PYTHON)" sh .ci/packages $(@:-packages=)

# pip, not python, since a venv that failed for lack of python3-venv has its python already.
$(BIN)/pip: | run-packages
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e .
	touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e '.[dev]'
	touch $@ .venv/.installed

$(FLOORS)/.installed: pyproject.toml tests/floors/install.py | .venv/.installed-dev
	rm -rf $(FLOORS)
	$(BIN)/python tests/floors/install.py $(FLOORS)
	touch $@
