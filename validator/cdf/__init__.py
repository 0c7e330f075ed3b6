"""The radar cross section ranges' Common Data Format."""
