"""Shortest augmenting paths on a dense matrix, for an assignment that places every row."""
