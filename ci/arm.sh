#!/usr/bin/env bash
# Runs the kernels' tests for aarch64 under emulation. It needs micromamba, and Debian's
# qemu-user, gcc-aarch64-linux-gnu and libc6-dev-arm64-cross.
set -euo pipefail
cd "$(dirname "$0")/.."

target=aarch64-unknown-linux-gnu
work=${CARGO_TARGET_DIR:-$PWD/target}/arm
# The newest version for which conda-forge has this target.
version=1.94.0
[[ -x $work/rust/bin/cargo ]] || micromamba create --yes --quiet --prefix "$work/rust" \
    --override-channels --channel conda-forge rust=$version rust-std-$target=$version

export PATH=$work/rust/bin:$PATH CARGO_TARGET_DIR=$work/build
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu"
cargo test --ignore-rust-version --target $target --package sparse-kernels --lib
