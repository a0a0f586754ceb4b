"""A worker's first task: load the solver's libraries while the parent is still getting ready."""

import gc
from importlib import import_module


def warm_up() -> None:
    from pyomo.common import dependencies

    # Once anyone imports SciPy, Pyomo imports scipy.stats: a third of our start-up, never used.
    finder = getattr(dependencies, "DeferredImportCallbackFinder", None)
    getattr(finder, "_callbacks", {}).pop("scipy", None)
    gc.disable()
    import_module("core.search.work")
    import_module("core.search.nlp.interior.iterations").minimise.load()  # slow the first time
    gc.freeze()  # the libraries' objects stay for good: spare the collector from walking them
    gc.set_threshold(500_000)  # more than most tasks make: the worker collects between them
    gc.enable()
