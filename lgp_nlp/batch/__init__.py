"""Many variants and seeds of skeletons, solved on Dask into one folder that a later run can resume."""
