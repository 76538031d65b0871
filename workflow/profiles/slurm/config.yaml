# One SLURM job for each stage of each shard. The partition and the account go in your own
# configuration, under `slurm`. Threads, memory and run time come from the samples' cost.
executor: slurm
jobs: 100
cores: 100000
max-threads: 16
retries: 2
keep-going: true
rerun-incomplete: true
latency-wait: 60
