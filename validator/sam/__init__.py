"""Debrief's flat-file export."""
