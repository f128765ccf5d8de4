"""The errors that ltlpsi raises on purpose."""


class LtlpsiError(Exception):
    """The root of them all. Its text is written for the user."""


class InputError(LtlpsiError):
    """A file, flag or argument is wrong. The command line exits with status 2."""


class IllegalStep(LtlpsiError):
    """A robot cannot do a step in the state that it is in."""
