"""The shared style, and the plots that several rooms draw."""
