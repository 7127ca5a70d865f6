//! Read and write linear programs as MPS, LP and MAT files.
