#!/usr/bin/env bash
# Installs PuLP, Pyomo and good_lp under target/, and solves models with each through splitlp.
set -euo pipefail

if [[ $# -ne 1 || ! -x $1 ]]; then
    echo "usage: $0 PATH_TO_SPLITLP" >&2
    exit 2
fi
SPLITLP="$(cd "$(dirname "$1")" && pwd)/$(basename "$1")"
export SPLITLP
cd "$(dirname "$0")"
work="$(cd ../../../.. && pwd)/target/clients"

python3 -m venv "$work/venv"
python="$work/venv/bin/python"
"$python" -m pip install --quiet --disable-pip-version-check --requirement requirements.txt
"$python" -m ruff check --no-cache .
"$python" -m ruff format --no-cache --check .
"$python" -m mypy --cache-dir "$work/mypy" .
"$python" -B -m unittest --verbose

cd good_lp
export CARGO_TARGET_DIR="$work/good_lp"
cargo fmt --check
cargo clippy --locked --all-targets -- --deny warnings
cargo test --locked
