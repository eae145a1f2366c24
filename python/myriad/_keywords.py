"""A command's keywords, from the library's one declaration of its settings."""

import inspect
import os
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypeVar

from myriad import _core
from myriad._core import InputError

Function = TypeVar("Function", bound=Callable[..., Any])


class Keyword(NamedTuple):
    setting: str
    kind: _core.Kind
    hint: str
    help: str

    @property
    def names_file(self) -> bool:
        return "FILE" in self.hint or self.hint.endswith(".csv")


def _keywords_of(settings: list[tuple[str, str, _core.Kind, str, str]]) -> dict[str, Keyword]:
    return {
        flag.removeprefix("--").replace("-", "_") or name: Keyword(name, kind, hint, words)
        for name, flags, kind, hint, words in settings
        for flag in flags.split(",")
        if flag != "--set"
    }


KEYWORDS = {command: _keywords_of(settings) for command, settings in _core.settings().items()}
# There `draws` are those that are read, as for `diagnose`, and `from` could not be a keyword.
KEYWORDS["generate"] = {
    {"from": "draws", "draws": "draws_file"}.get(name, name): keyword for name, keyword in KEYWORDS["generate"].items()
}
OUTPUTS = {
    "report": ("Any", "Write a page of plots to this file too"),
    "quiet": ("bool | None", "No progress bar or messages"),
    "strict": ("bool | None", "Raise the ConvergenceWarning"),
}


def in_python_words(command: str, message: str) -> str:
    """The library names settings in backquotes, or by their flags."""
    keywords = {keyword.setting: name for name, keyword in KEYWORDS[command].items()}
    # A program's own line stays as it is written.
    if shown := re.search(r"\n *\d+ \| ", message):
        return in_python_words(command, message[: shown.start()]) + message[shown.start() :]
    message = re.sub(r"`(\w+)`", lambda found: keywords.get(found[1], found[1]), message)
    return re.sub(r"(?<![\w/-])--([a-z][a-z-]*)", lambda found: found[1].replace("-", "_"), message)


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0


def is_path(value: object) -> bool:
    return isinstance(value, str | bytes | os.PathLike)


def is_absent(value: Any) -> bool:
    """False, like None, says that there is no file."""
    return value is None or value is False or (type(value).__name__ in ("bool", "bool_") and not value)


def file_name(name: str, value: Any) -> str:
    if not is_path(value) or "\0" in os.fsdecode(value):
        hint = "; keep_draws=True keeps them in memory" if name == "draws" and value is True else ""
        raise InputError(f"{name} must be the name of a file, not {value!r:.60}{hint}")
    return os.fsdecode(value)


def switch(name: str, value: Any) -> bool:
    """None is off. A word such as "no" would be true, so it is refused."""
    if value is not None and (_is_list(value) or value not in (True, False)):
        raise InputError(f"{name} must be True or False, not {value!r:.60}")
    return bool(value)


def _text(name: str, value: Any) -> str:
    if isinstance(value, Mapping):
        raise InputError(f"{name} must be a value or a list, not a {type(value).__name__}")
    if isinstance(value, os.PathLike | bytes):
        return os.fsdecode(value)
    if _is_list(value):
        return ("x" if name == "size" and isinstance(value, tuple) else ",").join(_text(name, each) for each in value)
    value = value.item() if hasattr(value, "item") else value
    return str(value).lower() if isinstance(value, bool) else str(value)


def texts(command: str, given: Mapping[str, Any]) -> list[tuple[str, str]]:
    """As they would be typed. None leaves a setting at its default."""
    known = KEYWORDS[command]
    pairs = []
    for name, value in given.items():
        if name not in known:
            import difflib

            hint = "".join(f"; did you mean {near!r}?" for near in difflib.get_close_matches(name, known, 1))
            raise TypeError(f"{command}() got an unexpected keyword argument {name!r}{hint}")
        if known[name].names_file:
            pairs += [] if is_absent(value) else [(known[name].setting, file_name(name, value))]
            continue
        repeats = known[name].kind == _core.Kind.REPEATED and _is_list(value)
        pairs += [
            (known[name].setting, _text(name, each)) for each in (value if repeats else [value]) if each is not None
        ]
    return pairs


def with_keywords(function: Function) -> Function:
    """Shows a command's keywords in its signature and its help."""
    own = [each for each in inspect.signature(function).parameters.values() if each.kind != each.VAR_KEYWORD]
    lines = []
    for name, keyword in KEYWORDS[function.__name__].items():
        if any(each.name == name for each in own):
            continue
        annotation = "bool | None" if keyword.kind == _core.Kind.SWITCH else "Any"
        own.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation))
        lines += [f"{name} : {keyword.hint or 'bool'}", f"    {in_python_words(function.__name__, keyword.help)}"]
    returns = function.__annotations__["return"]
    for name, (annotation, words) in OUTPUTS.items():
        if returns != "Result" and name != "quiet":
            continue
        own.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation))
        lines += [name, f"    {words}"]
    function.__signature__ = inspect.Signature(own, return_annotation=returns)  # type: ignore[attr-defined]
    function.__doc__ = "\n".join([inspect.cleandoc(function.__doc__ or ""), *lines])
    return function
