"""What the workflow computes for one recording."""
