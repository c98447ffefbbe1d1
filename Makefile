# Everything uses the release profile: each further profile would compile HiGHS again.
CARGO ?= cargo
TEST = $(CARGO) test --release --locked --workspace

.PHONY: build demo test lint test-slurm test-browser install packages

build: packages
	$(CARGO) build --release --locked

demo: packages
	$(CARGO) run --release --locked --bin spelter -- solve examples/cutting-stock.mzn examples/cutting-stock.dzn

test: packages
	$(TEST) --no-fail-fast

lint: packages
	$(CARGO) fmt --all --check
	$(CARGO) clippy --release --locked --workspace --all-targets -- -D warnings

test-slurm: packages
	$(TEST) --test e2e --no-run
	scripts/with-slurm $(TEST) --test e2e -- --ignored slurm::

test-browser: packages
	scripts/install-packages browser
	$(TEST) --test e2e -- --ignored browser::

install: packages
	$(CARGO) install --locked --path .

packages:
	@scripts/install-packages build
