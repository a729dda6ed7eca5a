"""Whether EEG tells two classes apart, and by which bands."""
