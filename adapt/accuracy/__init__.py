"""Refinement until every answer is within an accuracy, on triangles of high degree."""
