"""Laws of mortality fitted to adult ages, and the rate of aging."""

from mortalis import moved

__getattr__ = moved.names_of(__name__)
