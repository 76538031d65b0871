usage:
  mandatory-flags:
    desc: Install entnet first, in the environment that runs Snakemake, with `pip install .` in a clone.
    flags: ""
  software-stack-deployment:
    conda: false
    apptainer: false
    apptainer+conda: false
  report: true
