"""A section of a configuration, and its faults as sentences that name the key."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, TypeAdapter, ValidationError, model_validator

from entnet_core.support.checks import shown, suggestion


class KeyProblem(ValueError):
    """A fault at one key of the section that is being checked."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


@contextmanager
def as_key_problem() -> Iterator[None]:
    """A function's error begins with the name of its argument, which in a configuration is a key."""
    try:
        yield
    except KeyProblem:
        raise
    except ValueError as error:
        key, _, message = str(error).partition(": ")
        raise KeyProblem(key, message) from None


@contextmanager
def as_value_error() -> Iterator[None]:
    """The reverse, for a key's check that a function calls."""
    try:
        yield
    except KeyProblem as problem:
        raise ValueError(f"{problem.key}: {problem}") from None


@contextmanager
def without_its_name() -> Iterator[None]:
    """For a function's error inside one key's validator, since Pydantic names that key itself."""
    try:
        yield
    except ValueError as error:
        raise ValueError(str(error).partition(": ")[2]) from None


def read_by(read: Callable[[str, Any], Any], schema: Any = float | str) -> BeforeValidator:
    """`read` takes a name for its errors, and the value. Pydantic adds the key itself."""

    def validate(value: Any) -> Any:
        with without_its_name():
            return read("key", value)

    return BeforeValidator(validate, json_schema_input_type=schema)


class Section(BaseModel):
    """A mapping that has these keys and no others."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, content: Any) -> Any:
        if not isinstance(content, dict):
            raise ValueError(f"{shown(content)} is not a mapping with keys from {', '.join(cls.model_fields)}.")
        for key, value in content.items():
            if key not in cls.model_fields:
                raise KeyProblem(
                    key, f"this key (set to {shown(value)}) is unknown. {suggestion(key, cls.model_fields)}"
                )
        return content


def describe_problem(problem: Any) -> tuple[list[str], str]:
    """One of Pydantic's errors as the keys that lead to it, and a sentence."""
    keys = [part for part in problem["loc"] if isinstance(part, str) and part != "[key]"]
    cause = problem.get("ctx", {}).get("error")
    if isinstance(cause, KeyProblem):
        keys.append(str(cause.key))
    if isinstance(cause, Exception):
        return keys, str(cause)
    if problem["type"] == "missing":
        return keys, "this key is missing."
    if problem["input"] is None:
        return keys, "it has no value. Give one, or remove the key."
    return keys, f"{shown(problem['input'])} will not do: {problem['msg'][0].lower()}{problem['msg'][1:]}."


def checked_as(kind: Any, value: Any, advice: str = "") -> Any:
    """A value of this kind, or a ValueError in our own words."""
    try:
        return TypeAdapter(kind).validate_python(value)
    except ValidationError as error:
        keys, message = describe_problem(error.errors()[0])
        raise ValueError(": ".join([*keys, message]) + advice) from None
