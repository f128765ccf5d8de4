"""One module a command: `HELP`, `add_arguments(parser)`, and `run(args)`, which gives the exit status."""
