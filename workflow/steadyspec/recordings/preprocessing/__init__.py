"""The steps from stored numbers to signals: units, filters, references and cleaners."""
