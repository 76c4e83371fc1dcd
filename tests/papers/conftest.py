import pytest

from shipped_papers import Paper


@pytest.fixture(scope="module")
def paper(request):
    """The paper that the test file is named after, at the sizes in its REPLICATIONS."""
    return Paper(request.path.stem.removeprefix("test_"), request.module.REPLICATIONS)
