"""In: frames to keep, and a manifest to publish. Out: the last published state, as Parquet parts or as SQL tables."""
