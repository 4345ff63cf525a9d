"""Shared solids and their meshing. These modules import the CAD kernel."""
