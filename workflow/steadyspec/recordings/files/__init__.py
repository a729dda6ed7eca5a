"""What a file is and how large it is, and how to open it. `formats` has the readers."""
