"""Generic Sensor Format: multibeam sonar data."""
