"""Dask: local workers, SLURM, or a scheduler of the user's."""
