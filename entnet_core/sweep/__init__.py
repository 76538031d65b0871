"""Many samples: computing what the journal lacks, and saying how far that has come."""
