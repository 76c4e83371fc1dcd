"""Write the JSON Schemas that editors use. Run it after changing a file format."""

from pathlib import Path

from lifetest.audit.paper_file import PaperFile
from lifetest.config_files import Strict
from lifetest.dataset import DataFile
from lifetest.files import write_json
from lifetest.project import Config
from lifetest.simulation.schema import StudyFile

MODELS: dict[str, type[Strict]] = {
    "study": StudyFile,
    "data": DataFile,
    "paper": PaperFile,
    "config": Config,
}
FOLDER = Path(__file__).parents[1] / "schemas"

if __name__ == "__main__":
    for name, model in MODELS.items():
        write_json(FOLDER / f"{name}.schema.json", model.model_json_schema())
