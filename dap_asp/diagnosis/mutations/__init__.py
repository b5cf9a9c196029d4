"""The small edits that may mend a statement. The kind of each is a feature of the ranking."""
