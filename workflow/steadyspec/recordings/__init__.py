"""Read, check, preprocess and cut recordings."""
