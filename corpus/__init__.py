"""The published cases and their manifest, written by `leadline generate`."""
