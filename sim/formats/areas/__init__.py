"""Areas from map files: their polygons in WGS84 degrees, and the names that pick them."""
