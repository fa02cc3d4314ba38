"""What `auto` measures, how it prepares a network, and its race."""
