"""The sidebar's panels, and the markers in the viewport."""
