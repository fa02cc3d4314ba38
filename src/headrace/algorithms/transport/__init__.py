"""The network simplex method on a matrix of costs, for assignment and transport."""
