"""Write any dataset as a table or as NetCDF."""
