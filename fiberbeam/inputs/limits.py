"""How large an input may be. Each limit is far above real use, and is checked before the memory is asked for."""

MODEL_FILE_BYTES = 20_000_000
TABLE_FILE_BYTES = 200_000_000
NESTING = 32
QUANTITY_CHARACTERS = 80

BAYS_OR_STOREYS = 200
MEMBERS = 50_000
CELLS = 100_000
PATCHES = 1_000
PARTS = 5_000
CORNERS = 1_000
REFINE = 64
ELEMENTS_IN_A_MEMBER = 10_000
ELEMENTS = 2_000_000
LAYERS = 2_000
STRIPS = 60
FIBERS = 50_000_000
AVERAGED_PAIRS = 50_000_000

STAGES = 10_000
TARGETS = 100_000
STEPS = 1_000_000
HISTORY_BYTES = 16_000_000_000

CASES = 100_000

# Beyond these a run is warned of, and is not refused. No computer is assumed to have less than `SMALL_MEMORY`.
LONG_RUN_SECONDS = 600
SHARE_OF_MEMORY, SMALL_MEMORY = 0.75, 750_000_000


def beyond(what: str, count: float, limit: int, fix: str) -> str:
    """The message for `count` of `what`."""
    number = f"{count:,.0f}" if count < 1e12 else f"{count:.1e}"
    return f"{number} {what} are beyond the limit of {limit:,}; {fix}"
