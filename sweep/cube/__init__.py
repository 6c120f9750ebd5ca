"""Store a result as a Zarr v3 cube, resume it, check it and read it back."""
