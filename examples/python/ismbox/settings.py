"""The text of a run's settings, which config.toml and each snapshot hold."""

from __future__ import annotations

import re
import sys
from typing import Any, NamedTuple

from .errors import InputError

LINE = re.compile(r"""^[ \t]*([\w-]+)[ \t]*=((?:"(?:[^"\\\n]|\\.)*"|'.*?'|[^#\n])*)#?(.*)""",
                  re.MULTILINE)
DERIVED = re.compile(r'^([\w-]+ = )"auto"  #(.*); here (\S+)', re.MULTILINE)
FOLDERS = re.compile(r"""(=[ \t]*")/(?:(?:[^"\\\n]|\\.)*/)?|(=[ \t]*')/(?:[^'\n]*/)?|\A/(?:.*/)?""")


class Setting(NamedTuple):
    """As it is written."""

    toml: str
    comment: str

    @property
    def text(self) -> str:
        return self.toml[1:-1] if self.toml.startswith(("'", '"')) else self.toml

    @property
    def unit(self) -> str:
        return "" if "|" in self.comment else self.comment


def with_derived(text: str) -> str:
    """With the value that a galaxy's rule gave in the place of each "auto" that it served."""
    def value(found: re.Match[str]) -> str:
        is_list = found[1].startswith("flux-heights")
        return found[1] + (f'"{found[3]}"' if is_list else found[3]) + "  #" + found[2]

    return DERIVED.sub(value, text)


def written_settings(text: str) -> dict[str, Setting]:
    return {key: Setting(value.strip(), comment.strip())
            for key, value, comment in LINE.findall(with_derived(text))}


def setting_values(text: str, source: object) -> dict[str, Any]:
    if sys.version_info >= (3, 11):
        import tomllib
    else:
        import tomli as tomllib  # Here, as the report does without it.
    try:
        return dict(tomllib.loads(with_derived(text)))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"the settings in {source} are not TOML: {error}") from error


def without_folders(text: str) -> str:
    """Settings, or one path, with only the file's name for each absolute path. Users publish
    reports and snapshots."""
    return FOLDERS.sub(r"\1\2", text)
