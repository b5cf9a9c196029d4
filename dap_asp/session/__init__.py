"""What the fronts drive: a launch, the console's commands, and the debugger that offers both."""
