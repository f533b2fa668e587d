"""The files that a skeleton refers to: URDFs, SRDFs and meshes."""
