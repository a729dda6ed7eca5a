"""Which recordings there are: sheets, folders and BIDS roots. Light enough for planning."""
