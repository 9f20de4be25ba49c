import shutil

import pytest

from tests.client.depot.office import FILES, Office


@pytest.fixture
def office(fairrota, plan_once):
    shutil.copytree(FILES, fairrota.folder, dirs_exist_ok=True)
    plan_once("duties.csv", "--drivers", 4, "--iterations", 1, out="P")
    shutil.copy(FILES / "roster.csv", fairrota.folder / "P")
    return Office(fairrota)


@pytest.fixture
def published(office):
    office.publish("--drivers", "names.csv")
    return office
