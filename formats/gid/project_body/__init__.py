"""A GiD project as a plane body, meshed or not, and the places on it that its files name."""
