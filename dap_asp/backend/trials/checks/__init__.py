"""What a program is wanted to do on one input, and how a grounding of it falls short of that."""
