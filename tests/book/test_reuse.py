"""A copy of the book reuses the chapters that the original has executed."""

from foodweb_book.execution import shared_key

from foodweb._paths import BOOK
from foodweb.cli.book import _copy_sources


def test_a_copy_has_the_originals_key_until_it_gains_data(tmp_path):
    _copy_sources(tmp_path)
    key = shared_key(BOOK, {})
    assert shared_key(tmp_path, {}) == key
    (tmp_path / "notebooks" / "lake.csv").write_text("roach,alga", encoding="utf-8")
    assert shared_key(tmp_path, {}) != key
