"""Debrief's Replay format: tracks and annotations."""
