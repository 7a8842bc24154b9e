"""The parts of the window. They import Tk, and nothing that computes."""
