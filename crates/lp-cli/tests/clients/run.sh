#!/usr/bin/env bash
# Installs the modelling tools, and CBC, Clp, GLPK and HiGHS, under target/clients. Then it solves
# models with each tool through splitlp, and has the other solvers read what splitlp writes.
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

# PuLP 4 needs Python 3.12. Whatever the system lacks comes from conda-forge.
export PATH="$work/conda/bin:$PATH"
has_programs() {
    type cbc clp glpsol &>/dev/null && python3 -c 'import sys; sys.exit(sys.version_info < (3, 12))'
}
if ! has_programs; then
    if ! type micromamba &>/dev/null; then
        echo "$0 needs micromamba, or else Python 3.12 with venv, cbc, clp and glpsol" >&2
        exit 1
    fi
    rm -rf "$work/conda" "$work/venv"
    retry micromamba create --yes --quiet --prefix "$work/conda" --override-channels \
        --channel conda-forge python=3.12 coin-or-cbc coin-or-clp glpk
    hash -r
fi

# An environment that was left half made, or whose Python has gone, is made anew.
"$python" -m pip --version &>/dev/null || python3 -m venv --clear "$work/venv"
install() {
    retry "$python" -m pip install --quiet --disable-pip-version-check "$@"
}
install --requirement requirements.txt
install --upgrade --no-deps --target "$work/pulp3" pulp==3.3.2
"$python" -m ruff check --no-cache .
"$python" -m ruff format --no-cache --diff .
"$python" -B -m unittest --verbose test_like_cbc test_pyomo test_manual test_readers
PYTHONPATH="$work/pulp3" "$python" -B -m unittest --verbose test_pulp3 test_like_cbc.PulpTest

cd good_lp
export CARGO_TARGET_DIR="$work/good_lp"
retry cargo fetch --locked
cargo fmt --check
cargo clippy --frozen --all-targets -- --deny warnings
cargo test --frozen
