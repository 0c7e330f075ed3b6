"""Coverage-guided fuzzing of the checkers, decoders and `encode`. Run `python -m fuzz`."""
