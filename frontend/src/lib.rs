//! Zinc and MiniZinc for Spelter: syntax, types, data, evaluation and answer checking.
