"""What to tell a user whose machine lacks Spot."""

from ltlpsi_model.errors import InputError

_NO_SPOT = (
    "Planning and verifying need the Spot library, which is {problem}.\n"
    "On x86_64 Linux: pip install spottl\n"
    "Elsewhere: conda install -c conda-forge spot, or see https://spot.lre.epita.fr/install.html"
)


def require_spot() -> None:
    """Raises InputError, which says what to install, unless Spot can be used."""
    try:
        import spot
    except ImportError as error:
        absent = isinstance(error, ModuleNotFoundError) and error.name == "spot"
        problem = "not installed" if absent else f"installed but does not load ({error})"
        raise InputError(_NO_SPOT.format(problem=problem)) from error
    if not hasattr(spot, "translate"):
        raise InputError(
            _NO_SPOT.format(problem="hidden by an unrelated module called spot. Remove that one")
        )
