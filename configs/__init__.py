"""The ready studies that `sweep init` copies and `sweep handbook` runs."""
