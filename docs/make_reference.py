"""Writes api.md from the docstrings, and the tables of variables in stores.md from the studies. Run `make docs`."""

import inspect
import re
from pathlib import Path
from typing import Any

import entnet_core as en
from entnet_core.plans.registry import STUDIES
from entnet_core.plans.variables import IN_EVERY_STORE, Variable

DOCS = Path(__file__).parent
MARK = "<!-- `make docs` writes the rest of this page. -->\n"


def api_page() -> str:
    parts = ["# The public API\n\n<!-- `make docs` writes this page from the docstrings. -->\n"]
    for module in (en, en.plots, en.extend):
        parts.append(f"## `{module.__name__}`\n\n{inspect.getdoc(module)}\n")
        for name in module.__all__:
            thing = getattr(module, name)
            if inspect.isclass(thing) or inspect.isfunction(thing):
                parts.append(_entry(name, thing))
    return "\n".join(parts)


def stores_page() -> str:
    tables = [f"### `{kind}`\n\n{_table(STUDIES[kind].variables)}" for kind in STUDIES.built_in]
    written = (DOCS / "stores.md").read_text(encoding="utf-8").split(MARK)[0]
    return "\n".join([written + MARK, *tables, f"### Every store\n\n{_table(IN_EVERY_STORE)}"])


def _table(variables: dict[str, Variable]) -> str:
    rows = [
        f"| `{name}` | {one.long_name} | {one.units} | {', '.join(one.over)} |\n" for name, one in variables.items()
    ]
    return "| Name | `long_name` | `units` | Also over |\n| --- | --- | --- | --- |\n" + "".join(rows)


def _entry(name: str, thing: Any) -> str:
    text = f"### `{name}`\n\n"
    if not (
        inspect.isclass(thing)
        and (inspect.isabstract(thing) or issubclass(thing, Exception) or name in ("Sample", "Explorer"))
    ):
        text += f"    {name}{_arguments(thing)}\n\n"
    text += f"{inspect.getdoc(thing)}\n"
    members = _members(thing) if inspect.isclass(thing) else []
    return text + "\n" + "".join(members) if members else text


def _members(kind: type) -> list[str]:
    """The methods and properties that say what they do. Those of all laws are listed once, under `Law`."""
    homes = [
        home
        for home in kind.__mro__
        if home.__module__.startswith("entnet_core") and (home is kind or home is not en.Law)
    ]
    lines = {}
    for home in homes:
        for name, member in dict(vars(home)).items():
            is_property = isinstance(member, property) or hasattr(member, "attrname")
            is_method = inspect.isfunction(getattr(member, "__func__", member))
            if not name.startswith("_") and (is_property or is_method) and member.__doc__ and name not in lines:
                call = "" if is_property else _arguments(getattr(kind, name))
                lines[name] = f"- `{name}{call}`: {' '.join(member.__doc__.split())}\n"
    return list(lines.values())


def _arguments(thing: Any) -> str:
    parameters = [
        p.replace(annotation=p.empty) for p in inspect.signature(thing).parameters.values() if p.name != "self"
    ]
    return re.sub(r" at 0x\w+", "", str(inspect.Signature(parameters)))


if __name__ == "__main__":
    for page, text in (("api.md", api_page()), ("stores.md", stores_page())):
        (DOCS / page).write_text(text, encoding="utf-8")
