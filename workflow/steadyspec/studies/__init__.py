"""The papers' experiments: settings and a seed in, a table out."""
