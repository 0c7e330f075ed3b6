"""A way to break each rule of CDF. Each module adds its faults to the one book."""

from . import faults_data, faults_header, faults_media
from .planting import FAULTS

__all__ = ["FAULTS", "faults_data", "faults_header", "faults_media"]
