"""Saves a computation, and replays it on a program that may have been edited."""
