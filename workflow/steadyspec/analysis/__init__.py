"""All that is computed for one recording."""
