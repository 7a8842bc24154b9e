"""Outlines from CAD drawings in DXF."""
