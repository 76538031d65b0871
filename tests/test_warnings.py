"""A warning is given at the user's own line, and is never lost on the way."""

import pytest

import entnet_core as en


@pytest.fixture(scope="module")
def network():
    return en.end_linked(150, entanglements=2)


def test_a_warning_names_the_line_that_called_us(network):
    with pytest.warns(en.AssumptionWarning, match="strip of an entangled polymer") as given:
        en.Strip(network)
    assert given[0].filename == __file__


def test_code_without_a_module_as_in_a_snakefile_gets_its_warnings(network):
    with pytest.warns(en.AssumptionWarning, match="strip of an entangled polymer"):
        exec("en.Strip(network)", {"__name__": None, "en": en, "network": network})
