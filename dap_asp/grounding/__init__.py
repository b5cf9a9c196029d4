"""Rules to a table of instances, by clingo."""
