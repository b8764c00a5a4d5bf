from collections.abc import Callable

__version__: str

def encode(
    values: list[tuple[str, object]], adapt: Callable[[object], object], constructed: type, column: type
) -> str: ...
