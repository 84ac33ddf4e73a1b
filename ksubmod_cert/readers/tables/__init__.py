"""Rows and columns of cells, from text, workbooks, JSON and DataFrames."""
