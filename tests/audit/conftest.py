import json

import pytest

from lifetest.audit.context import Context
from lifetest.audit.published import Cell
from lifetest.simulation.run import run_shard
from lifetest.simulation.study import load_study


@pytest.fixture(scope="session")
def made_up(tmp_path_factory):
    """A paper with the given cells, on a study whose MLEs are gamma variables of mean 10."""
    path = tmp_path_factory.mktemp("smith") / "smith.yaml"
    settings = {
        "kind": "estimation",
        "family": "exponential",
        "truth": {"scale": 10},
        "paper_replications": 400,
        "replications": 20_000,
        "scenarios": [{"label": f"r = {r}", "units": 20, "scheme": f"X{r}"} for r in (4, 16)],
    }
    path.write_text(json.dumps(settings))
    study = load_study(path)
    tallies = run_shard(study)

    def paper(*cells):
        usual = {"table": "1", "column": "c", "study": "smith", "scenario": "1", "measure": "mean"}
        cells = [Cell(**usual | {"row": str(row)} | cell) for row, cell in enumerate(cells)]
        return Context("smith", cells, {"smith": study}, {"smith": tallies})

    return paper
