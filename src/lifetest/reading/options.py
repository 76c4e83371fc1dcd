"""What a user can say about a file to settle an ambiguity."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ReadOptions:
    """Columns are given by name or by number from 1; "none" says that there is no such column."""

    time_column: str | None = None
    status_column: str | None = None
    count_column: str | None = None
    group_column: str | None = None
    start_column: str | None = None
    end_column: str | None = None
    failed_code: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    as_list: bool = False

    def columns(self) -> dict[str, str]:
        roles = ("time", "status", "count", "group", "start", "end")
        chosen = {role: getattr(self, f"{role}_column") for role in roles}
        return {role: str(name) for role, name in chosen.items() if name is not None}
