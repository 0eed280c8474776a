"""Carries out fixes. Only this folder changes a mesh."""
