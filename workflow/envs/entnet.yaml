# What the rules need apart from entnet itself, which they take from the installation that runs Snakemake.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python >=3.11
  - dask-jobqueue >=0.9
  - distributed >=2025.3
  - cryptography >=42
  - matplotlib-base >=3.9
  - numba >=0.61
  - numpy >=2.0
  - pandas >=2.2
  - psutil >=6.0
  - pydantic >=2.9
  - pyyaml >=6.0
  - scipy >=1.13
  - tqdm >=4.66
  - xarray >=2025.1
  - zarr >=3.0
