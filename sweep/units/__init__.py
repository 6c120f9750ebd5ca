"""Read numbers and units, for inputs, cells and expressions alike."""
