"""The console's commands, and completion."""
