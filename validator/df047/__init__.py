"""Miros DF-047: polar radar images."""
