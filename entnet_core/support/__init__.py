"""What knows no mechanics: arrays, checks, errors, files, threads, the compiler and its cache."""
