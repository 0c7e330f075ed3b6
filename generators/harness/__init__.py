"""Runs other implementations on cases whose answers are known."""
