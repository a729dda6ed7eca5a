"""The shared style, and the plots that several sections draw."""
