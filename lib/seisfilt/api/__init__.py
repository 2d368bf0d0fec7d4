"""What makes the flat functions of `seisfilt` take datasets, m8r files and Dask arrays too."""
