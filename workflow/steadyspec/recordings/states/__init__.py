"""States, such as eyes closed or a stage of sleep: where they come from, and when they hold."""
