"""Output for other programs: VTU, CSV and the history of a run."""
