"""A command that would discard work asks first."""


class WouldDiscard(Exception):
    """A command would lose what its text says. The page asks the user, and repeats the command if they agree."""


def ask_first(loss: str | None, is_confirmed: bool) -> None:
    if loss and not is_confirmed:
        raise WouldDiscard(f"{loss} Undo can bring that back. Go on?")
