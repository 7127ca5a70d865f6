#!/usr/bin/env bash
# Installs PuLP, Pyomo and good_lp under target/clients, and solves models with each through splitlp.
set -euo pipefail

if [[ $# -ne 1 || ! -f $1 || ! -x $1 ]]; then
    echo "usage: $0 PATH_TO_SPLITLP" >&2
    exit 2
fi
SPLITLP="$(cd "$(dirname "$1")" && pwd)/$(basename "$1")"
export SPLITLP
cd "$(dirname "$0")"
work="$(cd ../../../.. && pwd)/target/clients"
python="$work/venv/bin/python"
# The manual's examples find the program on the PATH.
mkdir -p "$work/bin"
ln -sf "$SPLITLP" "$work/bin/splitlp"
export PATH="$work/bin:$PATH"

# A registry that fails for a moment says nothing about splitlp.
retry() {
    for pause in 5 20; do
        "$@" && return
        sleep "$pause"
    done
    "$@"
}

# An environment that was left half made, or whose Python has gone, is made anew.
if ! "$python" -m pip --version &>/dev/null && ! python3 -m venv --clear "$work/venv"; then
    echo "$0 needs Python 3.10 or later with venv (on Debian, the package python3-venv)" >&2
    exit 1
fi
retry "$python" -m pip install --quiet --disable-pip-version-check --requirement requirements.txt
"$python" -m ruff check --no-cache .
"$python" -m ruff format --no-cache --diff .
"$python" -m mypy --cache-dir "$work/mypy" .
"$python" -B -m unittest --verbose test_pulp test_pyomo test_manual

cd good_lp
export CARGO_TARGET_DIR="$work/good_lp"
retry cargo fetch --locked
cargo fmt --check
cargo clippy --frozen --all-targets -- --deny warnings
cargo test --frozen
