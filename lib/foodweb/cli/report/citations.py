"""Citations by author and year, and the list of the works that a page cites."""

import re
from functools import cached_property
from html import escape
from pathlib import Path
from urllib.parse import quote

from pybtex.backends.plaintext import Backend
from pybtex.database import Entry, Person
from pybtex.database.input.bibtex import Parser
from pybtex.exceptions import PybtexError
from pybtex.richtext import Text

from foodweb import _paths


class Citations:
    """The works in the book's bibliography, and in any .bib file in `folder`."""

    def __init__(self, folder: Path, problems: list[str]) -> None:
        self._files = [*_paths.BOOK.glob("book/*.bib"), *sorted(folder.glob("*.bib"))]
        self._problems = problems
        self._cited: dict[str, Entry] = {}

    @cached_property
    def _entries(self) -> dict[str, Entry]:
        found: dict[str, Entry] = {}
        for path in self._files:
            try:
                entries = Parser(encoding="utf-8-sig").parse_file(path).entries
                found |= {key.lower(): entry for key, entry in entries.items()}
            except PybtexError as error:
                self._problems.append(f"{path.name} was left out: {error}")
        return found

    def cite(self, keys: str, *, in_text: bool) -> str:
        """Williams (2008) if `in_text`, and otherwise (Williams, 2008)."""
        parts = []
        for item in re.findall(r"(?:\{[^}]*\}|[^,])+", keys):
            key = re.sub(r"\{[^}]*\}", "", item).strip()
            before, after = (
                re.search(end, item.strip()) for end in (r"^\{(.*?)\}", r"\{([^{]*)\}$")
            )
            if (entry := self._entries.get(key.lower())) is None:
                self._problems.append(f"No .bib file beside the notebook has the work {key!r}.")
                parts.append(escape(key))
                continue
            self._cited[key.lower()] = entry
            year = _year(entry) + (f", {escape(after[1])}" if after else "")
            words = f"{_authors(entry)} ({year})" if in_text else f"{_authors(entry)}, {year}"
            link = f'<a href="#cite-{escape(key.lower())}" title="{_field(entry, "title")}">'
            parts.append(f"{escape(before[1]) + ' ' if before else ''}{link}{words}</a>")
        return "; ".join(parts) if in_text else f"({'; '.join(parts)})"

    def listing(self) -> str:
        works = sorted((_in_full(entry), key) for key, entry in self._cited.items())
        items = "\n".join(f'<li id="cite-{escape(key)}">{text}</li>' for text, key in works)
        return items and f'<ul class="references">{items}</ul>'


def _in_full(entry: Entry) -> str:
    people = ", ".join(f"{_surname(each)} {_initials(each)}".strip() for each in _people(entry))
    kinds = ("journal", "booktitle", "publisher", "school", "institution", "howpublished")
    where = next((f"<i>{_field(entry, kind)}</i>" for kind in kinds if kind in entry.fields), "")
    pages = ": ".join(filter(None, [_field(entry, "volume"), _field(entry, "pages")]))
    parts = [f"{people} ({_year(entry)})", _field(entry, "title"), f"{where} {pages}"]
    text = " ".join(re.sub(r"(?<![.?!])$", ".", part.strip()) for part in parts if part.strip())
    if doi := re.sub(r"^https?://[^/]*/|\\", "", entry.fields.get("doi", "")):
        text += f' <a href="https://doi.org/{quote(doi)}">doi:{escape(doi)}</a>'
    return text


def _people(entry: Entry) -> list[Person]:
    return entry.persons.get("author") or entry.persons.get("editor") or []


def _authors(entry: Entry) -> str:
    names = [_surname(person) for person in _people(entry)] or [_field(entry, "title")]
    return f"{names[0]} et al." if len(names) > 2 else " and ".join(names)


def _surname(person: Person) -> str:
    return escape(_plain(" ".join(person.prelast_names + person.last_names)))


def _initials(person: Person) -> str:
    given = _plain(" ".join(person.first_names + person.middle_names))
    return "".join(re.findall(r"\b\w", given))


def _year(entry: Entry) -> str:
    return _field(entry, "year") or _field(entry, "date")[:4] or "no date"


def _field(entry: Entry, name: str) -> str:
    return escape(_plain(entry.fields.get(name, "")))


def _plain(latex: str) -> str:
    return Text.from_latex(re.sub(r"\\(emph|text(it|bf|sc))\b", "", latex)).render(Backend())
