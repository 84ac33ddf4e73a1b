"""Nodes and arcs, from every graph format."""
