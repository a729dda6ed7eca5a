"""What the workflow needs to plan and run its jobs."""
