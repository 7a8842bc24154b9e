"""The work behind the window. It runs in other processes, and imports no Tk."""
