"""Many samples: the configuration, the journal, Dask and the stores."""
