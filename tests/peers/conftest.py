import pytest

from tests.peers import programs


@pytest.fixture(scope="session")
def gsl(tmp_path_factory):
    return programs.gsl(tmp_path_factory.mktemp("gsl"))


@pytest.fixture(scope="session")
def c_variant(tmp_path_factory):
    return programs.c_variant(tmp_path_factory.mktemp("c"))
