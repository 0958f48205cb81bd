"""Many fits at once, on local cores or a Dask cluster."""
