"""The subcommands of ``ps12-widgets``. Each has ``add_arguments(parser)`` and ``run(arguments)``."""
