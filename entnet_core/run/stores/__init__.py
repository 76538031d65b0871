"""What a run keeps: the journal, the Zarr store, and the lock on their folder."""
