"""Grounds a program with its markers, and makes the ground program."""
