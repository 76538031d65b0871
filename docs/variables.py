"""Writes the tables of variables in stores.md from the studies. Run `make docs`."""

from pathlib import Path

from entnet_core.studies.registry import STUDIES
from entnet_core.support.variables import IN_EVERY_STORE, Variable

DOCS = Path(__file__).parent
MARK = "<!-- `make docs` writes the rest of this page. -->\n"


def stores_page() -> str:
    tables = [f"### `{kind}`\n\n{_table(STUDIES[kind].variables)}" for kind in STUDIES.built_in]
    written = (DOCS / "stores.md").read_text(encoding="utf-8").split(MARK)[0]
    return "\n".join([written + MARK, *tables, f"### Every store\n\n{_table(IN_EVERY_STORE)}"])


def _table(variables: dict[str, Variable]) -> str:
    rows = [
        f"| `{name}` | {one.long_name} | {one.units} | {', '.join(one.over)} |\n" for name, one in variables.items()
    ]
    return "| Name | `long_name` | `units` | Also over |\n| --- | --- | --- | --- |\n" + "".join(rows)


if __name__ == "__main__":
    (DOCS / "stores.md").write_text(stores_page(), encoding="utf-8")
