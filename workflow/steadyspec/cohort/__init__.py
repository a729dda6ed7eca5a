"""What is computed across recordings."""
