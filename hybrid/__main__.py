"""The `hybrid` command."""

import signal


def main() -> None:
    """Load the package and run the command. Until there is any work to save, Ctrl-C ends the process at once."""
    handler = signal.getsignal(signal.SIGINT)
    if handler is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    import hybrid.cli

    signal.signal(signal.SIGINT, handler)
    hybrid.cli.main()


if __name__ == "__main__":
    main()
