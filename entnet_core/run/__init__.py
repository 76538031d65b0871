"""Running a study: its workers, clusters, journal and store."""
