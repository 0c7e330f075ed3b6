"""The transmittal header that accompanies a GSF data set."""
