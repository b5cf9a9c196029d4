"""Running clingo's grounder: on the program, on its markers, and on what users type."""
