# Each target sets up what it needs in .venv, at the versions in constraints.txt.
PYTHON ?= $(shell command -v python3.11 || command -v python3)
BIN := .venv/bin
TEST_EXTRAS := .[test,bayes,cluster,statistical]
# uv installs in seconds; pip follows where only it knows the package index.
install = UV_SYSTEM_CERTS=1 $(BIN)/uv pip install -q --python $(BIN)/python --compile-bytecode $(1) \
	|| $(BIN)/python -m pip install -q $(1)

.PHONY: warehouse test lint docs pins

warehouse: .venv/.base
	$(BIN)/mortalis build $(DATA)

test: .venv/.test
	$(BIN)/pytest -n 2 --dist worksteal

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	MORTALIS_DB=.venv/lint.duckdb $(BIN)/sqlfluff lint --processes 2 models tests/dbt

docs: .venv/.docs
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build

pins: $(BIN)/uv
	$(BIN)/uv pip compile -q pyproject.toml --all-extras --universal --no-annotate --no-header \
		--python-version 3.11 -o constraints.txt

$(BIN)/uv:
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q --disable-pip-version-check uv

.venv/.base: pyproject.toml constraints.txt | $(BIN)/uv
	$(call install,-c constraints.txt -e .)
	@touch $@

.venv/.test: .venv/.base
	$(call install,-c constraints.txt -e "$(TEST_EXTRAS)")
	$(call install,--target .venv/duckdb-1.1 duckdb==1.1.3)
	@touch $@

.venv/.docs: .venv/.base
	$(call install,-c constraints.txt -e ".[docs]")
	@touch $@

.venv/.lint: .venv/.test
	$(call install,-c constraints.txt -e ".[lint]")
	@touch $@
