"""Which recordings there are: sheets, folders, BIDS roots and downloads."""
