from entnet_core.pipeline import jobs

if __name__ == "__main__":
    jobs.run(jobs.generate_networks, globals()["snakemake"])
