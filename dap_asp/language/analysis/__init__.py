"""What can be known about a program from its text alone. It needs neither grounding nor numpy."""
