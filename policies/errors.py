class NotationError(ValueError):
    """Text that is not a valid path, name, date or rule. The message says how to correct it."""


def shown(text: str) -> str:
    """Quote a piece of input for a message: short, and with control characters made visible."""
    return repr(text if len(text) <= 80 else text[:77] + "...")
