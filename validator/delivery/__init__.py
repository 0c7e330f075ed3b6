"""Checks a whole delivery: folders, archives and compressed files, in parallel."""
