"""Questions for clingo's solver: guides, failure, completions, jumps, unfounded sets and conflicts."""
