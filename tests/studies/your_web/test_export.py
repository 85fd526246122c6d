"""Saving over files that a spreadsheet has open, which Windows refuses."""

import errno
import os

import pandas as pd
import pytest

from foodweb.studies.your_web import export_tables

TABLES = {"links": pd.DataFrame({"n": [1]}), "levels": pd.DataFrame({"n": [2]})}


def lock(monkeypatch, is_locked):
    def replace(source, target, usual=os.replace):
        if is_locked(target):
            raise PermissionError(errno.EACCES, "Access is denied", str(source))
        usual(source, target)

    monkeypatch.setattr(os, "replace", replace)


def test_a_locked_file_is_left_and_its_table_is_saved_beside_it(tmp_path, monkeypatch):
    (tmp_path / "links.csv").write_bytes(b"old")
    lock(monkeypatch, lambda path: path.name == "links.csv")
    assert export_tables(TABLES, tmp_path) == ["links-new.csv", "levels.csv"]
    assert pd.read_csv(tmp_path / "links-new.csv").n.tolist() == [1]
    assert (tmp_path / "links.csv").read_bytes() == b"old"
    assert len(list(tmp_path.iterdir())) == 3


def test_a_folder_that_takes_no_file_is_an_error_that_names_the_file(tmp_path, monkeypatch):
    lock(monkeypatch, lambda path: True)
    with pytest.raises(PermissionError, match=r"Close it if another program.*links\.csv"):
        export_tables(TABLES, tmp_path)
    assert not list(tmp_path.iterdir())
