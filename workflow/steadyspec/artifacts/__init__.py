"""What is not brain: where in time, and in which channels. docs/artifacts.md has the method."""
