"""One sample in, one result out."""
