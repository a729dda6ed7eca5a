"""Speed and memory, measured beside peers. They are no part of the installed package."""
