#!/usr/bin/env bash
# rustdoc with its JSON output unlocked. Set for cargo itself, the variable would rebuild everything.
RUSTC_BOOTSTRAP=1 exec rustdoc "$@"
