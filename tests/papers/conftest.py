from functools import cache

import pytest

from shipped_papers import Paper


@cache
def audited(tests):
    return Paper(tests.__name__.rpartition("test_")[2], tests.REPLICATIONS)


@pytest.fixture(scope="module")
def paper(request):
    """The paper that the test file is named after, at the sizes in its REPLICATIONS."""
    return audited(request.module)
