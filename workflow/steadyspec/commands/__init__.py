"""The subcommands behind cli.py."""
