//! The splitlp linear programming solver on the command line.

fn main() {}
