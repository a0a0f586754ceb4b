"""Apart from the compiler, so that it can be caught without loading that."""


class MachineCodeError(RuntimeError):
    """The system does not let this program run code that it has compiled."""
