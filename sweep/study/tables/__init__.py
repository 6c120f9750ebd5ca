"""Read tables from CSV files, workbooks and DataFrames."""
