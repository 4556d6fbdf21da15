PYTHON ?= python3
BIN := .venv/bin
TEST_OPTIONS := --numprocesses 2 --dist loadfile --no-loadscope-reorder --ignore tests/lab --ignore tests/install

.PHONY: setup run test test-thorough test-all test-cluster test-install lint bench bench-scale bench-quality

setup: .venv/installed

# Bytecode is written here, since many containers forbid Python to write it later, which doubles every command's time.
.venv/installed: pyproject.toml constraints.txt
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	$(BIN)/python -m compileall -q fjsp
	touch $@
	@echo "Installed. An algorithm compiles on its first use; '$(BIN)/fjsp warm [STUDY]' does that ahead, on all cores."

run: setup
	$(BIN)/fjsp run pipelines/quickstart.yaml

test: setup
	$(BIN)/python -m pytest $(TEST_OPTIONS) -m 'not thorough'

test-thorough: setup
	$(BIN)/python -m pytest $(TEST_OPTIONS) -m thorough

test-all: setup
	$(BIN)/python -m pytest $(TEST_OPTIONS)

test-cluster: setup
	$(BIN)/python -m pytest tests/lab

test-install: setup
	$(BIN)/python -m pytest tests/install

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: setup
	$(BIN)/python -m benchmarks.rkga_speed
	$(BIN)/python -m benchmarks.nsga2_speed
	$(BIN)/python -m benchmarks.climbing_speed
	$(BIN)/python -m benchmarks.simulator_speed
	$(BIN)/python -m benchmarks.own_code_speed
	$(BIN)/python -m benchmarks.study_speed
	$(BIN)/python -m benchmarks.time_left

bench-scale: setup
	$(BIN)/python -m benchmarks.reading_scale
	$(BIN)/python -m benchmarks.study_scale
	$(BIN)/python -m benchmarks.report_scale

bench-quality: setup
	$(BIN)/python -m benchmarks.against_cpsat
	$(BIN)/python -m benchmarks.tabu_targets
	$(BIN)/python -m benchmarks.blind_spots
	$(BIN)/python -m benchmarks.setups_and_weights
	$(BIN)/python -m benchmarks.front_quality
	$(BIN)/python -m benchmarks.tuning_quality
