"""The answers of a solution: peaks, probes, sections and reactions, with their error bars."""
