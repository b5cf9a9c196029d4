"""Rules to the statements that make clingo list their instances. It is pure translation."""
