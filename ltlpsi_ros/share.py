"""Where the files that come with ltlpsi are: config/, launch/ and the sources of ltlpsi_msgs."""

from pathlib import Path

from ltlpsi_model.errors import LtlpsiError


def share_folder() -> Path:
    """The checkout that this code runs from, or share/ltlpsi of the pip or colcon prefix that holds it."""
    here = Path(__file__).resolve().parent
    for folder in (here.parent, *(prefix / "share" / "ltlpsi" for prefix in here.parents)):
        if (folder / "ltlpsi_msgs" / "package.xml").is_file():
            return folder
    raise LtlpsiError(f"no folder above {here} holds share/ltlpsi. Install ltlpsi again.")
