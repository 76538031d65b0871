"""The program that writes the validation page."""

from validation import moduli
from validation.__main__ import main

TABLE = """source,method,strand_mass,functionality,stoichiometry,conversion,sol_fraction,extracted,modulus,force_balance
made up,dynamics,3000,4,1,0.9,,False,1000,1000
made up,experiment,12000,4,1,0.95,,True,280000,280000
"""


def test_a_case_shows_its_failures_and_keeps_them_while_it_is_skipped(tmp_path, capsys):
    (tmp_path / moduli.CASE.files[0]).write_text(TABLE)
    main([str(tmp_path), "--only", "moduli", "--docs", str(tmp_path)])
    page = (tmp_path / "validation.md").read_text(encoding="utf-8")
    assert (page.count("5%, **broken** |"), page.count("| 16% |")) == (1, 1)
    assert (tmp_path / "figures" / "validation-moduli.png").exists()

    main(["--only", "moduli", "clarabel", "--docs", str(tmp_path)])
    assert "moduli: SKIPPED, since it needs pdms_moduli.csv" in capsys.readouterr().out
    again = (tmp_path / "validation.md").read_text(encoding="utf-8")
    assert again.startswith(page)
    assert again.count("| 1e-06 |") == 2
