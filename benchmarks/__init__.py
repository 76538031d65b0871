"""entnet beside its peers. Run `make benchmark`."""
