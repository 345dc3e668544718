"""The two ways in which geometry goes wrong."""


class ShapeError(ValueError):
    """The shape cannot exist. `key` is the path, within the shape, of the value to change."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(key, problem)
        self.key = key
        self.problem = problem

    def __str__(self) -> str:
        return self.problem


class MeshError(RuntimeError):
    """A possible shape could not be built or meshed."""


class MesherMissingError(MeshError):
    """gmsh cannot be loaded, so that trying again is pointless."""


def require(condition: bool, key: str, problem: str) -> None:
    if not condition:
        raise ShapeError(key, problem)
