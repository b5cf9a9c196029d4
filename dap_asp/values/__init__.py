"""The plain values that all areas share, and that pass between processes. None of them needs clingo or numpy."""
