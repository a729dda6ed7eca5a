"""The shared style, and the plots that several places draw."""
