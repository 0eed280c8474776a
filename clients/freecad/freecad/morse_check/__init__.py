"""Says whether the parts of a FreeCAD document will export as solid meshes."""
