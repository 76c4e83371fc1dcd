"""Say what each job is made from: its parameters, and the stamps of its sources."""

from typing import NamedTuple


class Sources(NamedTuple):
    parameters: dict
    stamps: list


def notebook_sources(job, template, parameters, files, code=()):
    notebook = ROOT / "notebooks" / template
    return Sources(parameters, STAMPS.of(job, "run_notebook.py", parameters, [notebook, *files], [notebook, *code]))


def study_modules(studies):
    """List the modules that simulate these studies, which the library loads by name."""
    return [ROOT / f"src/lifetest/simulation/kinds/{PROJECT.studies[name].file.kind}.py" for name in studies]


def paper_modules(paper):
    return [path for path in paper.code_and_data() if path.suffix == ".py"]


def shard_sources(name, study):
    parameters = {"study_file": str(study.path), "seed": SEED, "scale": SCALE}
    stamps = STAMPS.of(f"shards/{name}", "run_shard.py", parameters, study.inputs, study_modules([name]))
    return Sources(parameters, stamps)


def study_sources(name, study):
    count = PROJECT.shards(name)
    parameters = {
        "study_file": str(study.path),
        "name": name,
        "seed": SEED,
        "scale": SCALE,
        "shards": [f"results/shards/{name}/{index}-of-{count}.json" for index in range(count) if count > 1],
        "auditor_trials": PROJECT.config.auditor_trials if name in AUDITED_STUDIES else 0,
    }
    return notebook_sources(f"studies/{name}", "study.ipynb", parameters, study.inputs, study_modules([name]))


def dataset_sources(name, path):
    parameters = {"data_config": str(path), "name": name, "seed": SEED}
    return notebook_sources(f"data/{name}", "data.ipynb", parameters, PROJECT.dataset_inputs(name))


def exhibit_sources(name, paper):
    parameters, files = {"paper": name, "seed": SEED}, paper.code_and_data()
    return notebook_sources(f"exhibits/{name}", "exhibits.ipynb", parameters, files, paper_modules(paper))


def worked_sources(name, paper):
    parameters, code = {"seed": SEED}, [paper.notebook, *paper_modules(paper)]
    files = [paper.notebook, paper.published, *paper.code_and_data()]
    files += [path for study in paper.studies.values() for path in study.inputs]
    return Sources(parameters, STAMPS.of(f"papers/{name}", "run_worked_notebook.py", parameters, files, code))


def audit_sources(name, paper):
    studies = {study: PROJECT.studies[study] for study in PROJECT.studies_of(name)}
    study_files = {key: str(study.path) for key, study in studies.items()}
    parameters = {"paper": name, "study_files": study_files, "seed": SEED, "scale": SCALE}
    files = [*paper.inputs(), *(path for study in studies.values() for path in study.inputs)]
    code = [*study_modules(studies), *paper_modules(paper)]
    return notebook_sources(f"audit/{name}", "audit.ipynb", parameters, files, code)


# Every stamp is written before Snakemake takes its inventory of the files.
AUDITED_STUDIES = PROJECT.audited_studies()
SHARDS = {name: shard_sources(name, study) for name, study in PROJECT.studies.items() if PROJECT.shards(name) > 1}
STUDIES = {name: study_sources(name, study) for name, study in PROJECT.studies.items()}
DATASETS = {name: dataset_sources(name, path) for name, path in PROJECT.dataset_files.items()}
EXHIBITS = {name: exhibit_sources(name, paper) for name, paper in PROJECT.papers.items() if paper.has_exhibits}
WORKED = {name: worked_sources(name, paper) for name, paper in PROJECT.papers.items() if paper.notebook}
AUDITS = {name: audit_sources(name, paper) for name, paper in PROJECT.papers.items()}
# By their folders under results/notebooks/.
NOTEBOOK_JOBS = {"studies": STUDIES, "data": DATASETS, "exhibits": EXHIBITS, "audit": AUDITS, "papers": WORKED}


onstart:
    remove_orphans(NOTEBOOK_JOBS)
