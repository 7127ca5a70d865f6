//! From an interior solution of a linear program to a vertex, and ranging at that vertex.
