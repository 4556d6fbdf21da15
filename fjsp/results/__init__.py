"""The results folder and its Parquet datasets."""
