//! A predictor-corrector interior point solver for linear programs.
