"""Tensile files as laboratories export them. All are synthetic."""

import json
import re
import warnings

import numpy as np
import pandas as pd
import pytest

import entnet_core as en
from entnet_core.studies.config.settings import check_config
from tests.support.networks import DATA

CASES = list(pd.read_csv(DATA / "tensile" / "expected.csv").itertuples())
# What a file that needs a word from its user says without one.
CAUSES = {
    "specimens_on_sheets.xlsx": "each hold a specimen. Give sheet",
    "specimens_side_by_side.csv": "2 specimens. Give specimen",
    "specimens_stacked.csv": "2 specimens. Give specimen",
    "strain_in_mm.csv": "is an extension.*gauge_length",
    "negative_tension.csv": "grows negative",
    "swapped_columns.csv": "no known headings.*stretch_column",
    "no_header.csv": "no known headings.*stretch_column",
    "absolute_position.csv": "is an extension.*gauge_length",
    "frozen_extensometer.csv": "frozen.*extensometer.*stretch_column",
    "preload.csv": "preload.*rest_stretch",
    "slack_start.csv": "slack start",
    "drawn_tail.csv": "drawing",
    "cyclic.csv": "cycles or unloads",
}
STRAIN = np.linspace(0, 1.2, 41)
FORCE = 30 * STRAIN + 20 * STRAIN**3


def outcome(path, **arguments):
    """The law or None, and all that was said."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            return en.TabulatedLaw.from_file(path, **arguments), " ".join(str(one.message) for one in caught)
        except ValueError as error:
            return None, str(error)


def rows(form, scale=1.0):
    return "".join(form.format(k=k, e=scale * e, f=f) + "\n" for k, (e, f) in enumerate(np.c_[STRAIN, FORCE]))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.file)
def test_each_kind_gives_its_values_or_its_cause(case):
    path, arguments = DATA / "tensile" / case.file, json.loads(case.arguments)
    law, said = outcome(path)
    assert re.search(CAUSES[case.file], said) if case.file in CAUSES else said == ""
    if advice := re.search(r"rest_stretch=([\d.]+\d)", said):
        arguments = {"rest_stretch": float(advice[1])}
    if arguments:
        law, said = outcome(path, **arguments)
        assert said == ""
    if case.file != "drawn_tail.csv":
        assert (law.break_stretch, law.break_force) == pytest.approx((case.break_stretch, case.break_force), rel=0.01)


@pytest.mark.parametrize(
    ("header", "form", "scale", "encoding"),
    [
        ("Деформация, %;Нагрузка, Н", "{e};{f}", 100, "cp1251"),
        ("Odkształcenie [%];Siła [N]", "{e};{f}", 100, "cp1250"),
        ("변형률(%),하중(N)", "{e},{f}", 100, "cp949"),
        ("應變(%),應力(MPa)", "{e},{f}", 100, "big5"),
        ("Standardweg;Dehnung;Standardkraft\nmm;%;N", "{k};{e};{f}", 100, "cp1252"),
        ("Deformación (%)\tCarga (N)", "{e}\t{f}", 100, "utf-16"),
        ("Strain (µm/m),Stress (MPa)", "{e},{f}", 1e6, "utf-8"),
        ("Strain [‰],Load [N]", "{e},{f}", 1e3, "utf-8"),
        ("Strain rate (1/s),strain_pct,load_N", "{k},{e},{f}", 100, "utf-8"),
        ("Load (N),Load (kN),Tensile strain (Extension) (mm/mm)", "{f},0,{e}", 1, "utf-8"),
        ('"Strain\n(%)","Force\n(N)"', "{e},{f}", 100, "utf-8"),
        ("Specimen,Max load,Strain at break\n1,70.5,120\n\n,Strain,Load\n,(%),(N)", ',"{e}","{f}"', 100, "utf-8"),
        ("Clock,Strain (%),Force (N)", "12:00:{k:02},{e},{f}", 100, "utf-8"),
        ("Time (s)   True strain   Eng. strain   Force (N)", "{k}   0.1   {e}   {f}", 1, "utf-8"),
    ],
)
def test_other_headings_units_and_encodings(tmp_path, header, form, scale, encoding):
    (tmp_path / "t.csv").write_bytes(f"{header}\n{rows(form, scale)}".encode(encoding))
    law = en.TabulatedLaw.from_file(tmp_path / "t.csv")
    assert (law.measured_stretch, law.measured_force) == (pytest.approx(1 + STRAIN), pytest.approx(FORCE))


def test_an_encoding_that_is_guessed_wrongly_is_refused_until_it_is_given(tmp_path):
    (tmp_path / "t.csv").write_bytes(f"Strain (µm/m),Stress (MPa)\n{rows('{e},{f}', 1e6)}".encode("cp1252"))
    assert "encoding" in outcome(tmp_path / "t.csv")[1]
    assert outcome(tmp_path / "t.csv", encoding="cp1252")[0].measured_stretch == pytest.approx(1 + STRAIN)


def test_any_language_can_be_named_in_python_and_in_a_configuration(tmp_path):
    path = tmp_path / "t.csv"
    path.write_bytes(f"Χρόνος;Επιμήκυνση (mm);Δύναμη\n{rows('{k};{e};{f}', 20)}".replace(".", ",").encode("cp1253"))
    keys = {"stretch_column": "Επιμήκυνση", "force_column": 2, "stretch_as": "extension", "gauge_length": 20}
    assert "stretch_column" in outcome(path)[1]
    law = en.TabulatedLaw.from_file(path, **keys)
    assert law.measured_stretch == pytest.approx(1 + STRAIN)
    assert "'Επιμήκυνση (mm)' as extension of a gauge length of 20, 'Δύναμη' as force" in repr(law)
    study = {"kind": "two_chain", "delta": 1, "law": "own"}
    config = check_config({"laws": {"own": {"kind": "table", "file": str(path)} | keys}, "studies": {"s": study}})
    assert config.plans["s"].built_laws["own"].break_force == law.break_force
    assert law.reading in config.notes()[0]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Strain (10^-3),Force\n" + rows("{e},{f}", 1000), "has the unit.*stretch_as"),
        ("Strain,Force\n" + rows("{e},{f}", 10), "no unit.*stretch_as"),
        ("Strain (%),Force 1,Force 2\n" + rows("{e},{f},{f}", 100), "2 specimens"),
        ("Specimen,Strain (%),Force\n" + rows("A,{e},{f}", 100) + rows("B,{e},{f}", 100), "2 specimens"),
        ("Strain (%),Force\n" + rows("{e},{f}", 100).replace("\n30.0,", "\n,"), "line 12: a value is missing"),
        ("Strain (%),Force\nNaN,0\n" + rows("{e},{f}", 100), "line 2: a value is missing"),
        ("Strain (%),Force\nabout 0,0\n" + rows("{e},{f}", 100), "line 2: .* is not a number"),
    ],
    ids=range(7),
)
def test_a_doubt_is_never_silent(tmp_path, content, words):
    (tmp_path / "t.csv").write_text(content)
    assert re.search(words, outcome(tmp_path / "t.csv")[1])


@pytest.mark.parametrize("exponent", [0.5, 1, 2, 3])
@pytest.mark.parametrize("noise", [0, 0.003])
def test_a_sound_curve_draws_no_warning(tmp_path, exponent, noise):
    strain = np.linspace(0, 2, 400)
    force = (strain / 2) ** exponent + strain / 20 * (noise > 0) + np.random.default_rng(0).normal(0, noise, 400)
    np.savetxt(tmp_path / "t.csv", np.c_[strain, force], header="strain force")
    assert outcome(tmp_path / "t.csv")[1] == ""
