"""How much is read before a source is refused. Every Senate since 1789 in one file is well within these."""

from spherefa_core.errors import InputError

MAX_BYTES = 2**30
MAX_UPLOAD_BYTES = 2**28
MAX_FILES = 20_000
MAX_NESTING = 3
MAX_DOCUMENT_BYTES = 2**28
MAX_DOCUMENT_DEPTH = 40
MAX_TEXT_CELLS = 200_000_000
MAX_SHEET_CELLS = 20_000_000
MAX_COLUMNS = 100_000
MAX_VOTES = 50_000_000


def check_size(name: str, size: int, limit: int, unit: str) -> None:
    if size > limit:
        raise InputError(
            f"{name} has more than the limit of {limit:,} {unit}. Split it, for instance by session or "
            "chamber."
        )


class Allowance:
    """The unpacked bytes and files that one load may still take."""

    def __init__(self, limit: int) -> None:
        self.limit, self.bytes_left, self.files = limit, limit, 0

    def check(self, name: str, size: int) -> None:
        if size > self.bytes_left:
            raise InputError(
                f"{name} takes the unpacked data past the limit of {self.limit // 2**20:,} MB. "
                "Split it, for instance by session or chamber."
            )

    def spend(self, name: str, size: int) -> None:
        self.check(name, size)
        self.bytes_left -= size
        self.files += 1
        check_size(f"The source of {name}", self.files, MAX_FILES, "files")
