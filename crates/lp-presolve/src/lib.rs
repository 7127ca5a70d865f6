//! Reductions of a linear program, and their undoing.
