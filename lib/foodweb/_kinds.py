"""Refusing an argument of the wrong kind, with the step that the user has left out."""

from typing import Any

# By the class that is wanted, and then by that of what was given; "" is for anything else.
_MENDS = {
    "FoodWeb": {
        "Graph": "FoodWeb.from_networkx(graph) makes one",
        "DataFrame": "FoodWeb.from_links(links) or FoodWeb(adjacency) makes one",
        "str": "read_web(path) reads one from a file",
        "PurePath": "read_web(path) reads one from a file",
        **dict.fromkeys(("Model", "Run", "Ecopath", "StagedWeb"), "pass its .web"),
        "": "build one with FoodWeb(adjacency)",
    },
    "Model": {
        "Run": "pass the model that was simulated",
        "": "make one with bioenergetic(web)",
    },
    "Run": {
        "FoodWeb": "simulate(bioenergetic(web), biomass) gives one",
        "Model": "simulate(model, biomass) gives one",
        "": "simulate gives one",
    },
}


def check_kind(name: str, value: Any, *kinds: type) -> None:
    """Refuse a `value` that is of none of `kinds`. The mend makes one of the first kind."""
    if isinstance(value, kinds):
        return
    mends = _MENDS[kinds[0].__name__]
    mend = next((mends[c.__name__] for c in type(value).__mro__ if c.__name__ in mends), mends[""])
    members = list(value.values()) if isinstance(value, dict) else value
    if isinstance(members, list | tuple) and members and isinstance(members[0], kinds):
        mend = "pass them one at a time"
    wanted = " or a ".join(kind.__name__ for kind in kinds)
    raise ValueError(f"{name} must be a {wanted}, not a {type(value).__name__}; {mend}.")


def refuse_graph(name: str, value: Any) -> None:
    """A networkx graph passes for a list of its nodes, which is neither a matrix nor its links."""
    if any(kind.__name__ == "Graph" for kind in type(value).__mro__):
        raise ValueError(f"{name} cannot be a graph; FoodWeb.from_networkx(graph) makes its web.")
