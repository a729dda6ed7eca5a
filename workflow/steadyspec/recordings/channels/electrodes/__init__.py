"""Bad electrodes: how they are found, and what is done about them."""
