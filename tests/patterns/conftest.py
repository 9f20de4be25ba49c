import tomllib

import pytest

from fairrota.v1.pattern_service_pb2_grpc import PatternServiceStub
from tests.outside import checker
from tests.patterns.problems import weeks_of


@pytest.fixture(scope="session")
def stub(pattern_server):
    return PatternServiceStub(pattern_server.channel)


@pytest.fixture
def accepted():
    """Asserts that the independent checker finds no fault in a candidate, and the same value."""
    module = checker("check_rotation")

    def check(path, candidate):
        subcycles = [module.Subcycle(s.drivers_per_week, weeks_of(s)) for s in candidate.rotation.subcycles]
        result = module.check(tomllib.loads(path.read_text()), subcycles)
        assert result["faults"] == []
        assert result["value"] == candidate.figures.value
        assert result["decomposition"] == candidate.figures.decomposition

    return check
