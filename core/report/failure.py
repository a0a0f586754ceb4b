"""Why a file could not be written, and the cure."""

import errno

_CURES = {
    errno.EACCES: "Close it if another program has it open, or choose another name or folder.",
    errno.ENOENT: "Choose a folder that exists.",
    errno.ENOSPC: "Free some space, or choose another disk.",
}


def why_not_written(error: Exception) -> str:
    """A sentence that follows the file's name."""
    if isinstance(error, OSError):
        cause = error.strerror or str(error)
        cure = _CURES.get(error.errno or 0, "Choose another name or folder.")
    else:
        cause, cure = f"{type(error).__name__}: {error}", "Try another format."
    return f"was not written ({cause}). {cure} Any earlier file of that name is unchanged."
