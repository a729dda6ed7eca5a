"""One module per family of file formats. Each opens a file as a Source."""
