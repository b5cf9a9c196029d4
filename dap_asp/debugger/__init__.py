"""The debugger that both fronts drive: proposals, moves, breakpoints, commands and saving."""
