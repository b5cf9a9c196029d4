"""A program from its files to a stepper: restarting, saving, replaying and pictures."""
