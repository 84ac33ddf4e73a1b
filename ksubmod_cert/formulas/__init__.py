"""Formulas as small expression trees, read from text or from SymPy. Nothing here runs user code."""
