"""Encoder, strategies and faults for the format of `leadline.validator.cdf`."""
