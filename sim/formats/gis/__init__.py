"""What is drawn in KML, GeoJSON and shapefiles, for routes and areas alike."""
