"""Assignment and transport, on a matrix of costs."""
