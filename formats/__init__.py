"""Files to data and back. Each format is registered in ``known_formats``."""
