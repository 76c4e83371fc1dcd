"""Write the JSON Schemas that editors use. Run it after changing a file format."""

from pathlib import Path

from lifetest.audit.paper_file import PaperFile
from lifetest.base.config_files import Strict
from lifetest.base.files import write_json
from lifetest.model.formulas.spec import FamilySpec
from lifetest.project.layout import Config
from lifetest.reading.dataset import DataFile
from lifetest.simulation.schema import StudyFile

MODELS: dict[str, type[Strict]] = {
    "study": StudyFile,
    "data": DataFile,
    "paper": PaperFile,
    "family": FamilySpec,
    "config": Config,
}
FOLDER = Path(__file__).parents[1] / "schemas"

if __name__ == "__main__":
    for name, model in MODELS.items():
        write_json(FOLDER / f"{name}.schema.json", model.model_json_schema())
