"""What the Snakemake workflow calls: its graph of files, and the work of each rule."""
