"""The sources of evidence: the ground program, the text, and trials of a relaxed program."""
