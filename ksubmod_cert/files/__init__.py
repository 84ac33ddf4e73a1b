"""Readers for users' files. None of them executes anything that a data file says."""

from ksubmod_cert.files.graphs import Graph, read_graph
from ksubmod_cert.files.matrices import Matrix, read_matrix
from ksubmod_cert.files.model import Model
from ksubmod_cert.files.models import load_model
from ksubmod_cert.files.source import Source
from ksubmod_cert.files.tables import read_table

__all__ = [
    "Graph",
    "Matrix",
    "Model",
    "Source",
    "load_model",
    "read_graph",
    "read_matrix",
    "read_table",
]
