"""How clean each recording is, and which cleaner does best."""
