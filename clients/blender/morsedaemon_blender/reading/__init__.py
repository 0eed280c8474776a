"""Copies meshes out of Blender, and decides when to. Nothing here changes the user's data."""
