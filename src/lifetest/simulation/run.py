"""Run a study in blocks, whole or as one shard of several."""

import multiprocessing
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from pathlib import Path
from typing import Any

from lifetest.base.files import read_json, write_json
from lifetest.errors import LifetestError
from lifetest.simulation.kinds import kind_module
from lifetest.simulation.series import Key
from lifetest.simulation.study import Study
from lifetest.simulation.tally import Tally

FORMAT = 1
Tallies = dict[tuple[str, Key], Tally]  # by scenario label and key


def blocks(study: Study) -> list[tuple[int, int, int]]:
    """(scenario index, block number, replicates) for every block."""
    sizes = [scenario.block_size for scenario in study.scenarios]
    return [
        (index, start // size, min(size, study.replications - start))
        for index, size in enumerate(sizes)
        for start in range(0, study.replications, size)
    ]


def run_shard(
    study: Study, shard: int = 0, shards: int = 1, progress: Callable[[int], object] | None = None
) -> Tallies:
    replicate = kind_module(study.file.kind).replicate
    tallies: Tallies = defaultdict(Tally)
    audited = study.file.paper_replications is not None
    for index, block, size in blocks(study)[shard::shards]:
        scenario = study.scenarios[index]
        for series in replicate(scenario, scenario.stream(study.seed, block), size):
            tallies[scenario.label, series.key].add(block, series, audited)
        if progress:
            progress(size)
    return dict(tallies)


def workers(cores: int) -> AbstractContextManager[ProcessPoolExecutor | None]:
    """Processes that several studies can share. They start with their first job."""
    spawn = multiprocessing.get_context("spawn")
    return ProcessPoolExecutor(cores, spawn) if cores > 1 else nullcontext()


def run_study(
    study: Study,
    cores: int = 1,
    progress: Callable[[int], object] | None = None,
    shared: ProcessPoolExecutor | None = None,
) -> Tallies:
    # A shared pool may never be needed, and starting it takes as long as this much work.
    if cores == 1 or (shared and study.work < 5e6):
        return run_shard(study, progress=progress)
    shards, results = min(8 * cores, len(blocks(study))), []
    with nullcontext(shared) if shared else workers(cores) as pool:
        assert pool is not None
        for shard, tallies in enumerate(
            pool.map(partial(run_shard, study, shards=shards), range(shards))
        ):
            results += _stored(tallies)
            if progress:
                progress(sum(size for _, _, size in blocks(study)[shard::shards]))
    return _merge(study, results)


def _stored(tallies: Tallies) -> list[Any]:
    return [[label, key, tally.to_dict()] for (label, key), tally in tallies.items()]


def _identity(study: Study) -> dict[str, object]:
    settings = [[scenario.label, scenario.settings.given] for scenario in study.scenarios]
    return {"seed": study.seed, "replications": study.replications, "scenarios": settings}


def save_tallies(path: str | Path, study: Study, tallies: Tallies) -> None:
    write_json(
        path,
        {"format": FORMAT, "study": _identity(study), "tallies": _stored(tallies)},
        indent=None,
    )


def merge_shards(study: Study, paths: Sequence[str | Path]) -> Tallies:
    """Every block must be there, and come from this very study."""
    return _merge(study, _read_shards(study, paths))


def _read_shards(study: Study, paths: Sequence[str | Path]) -> Iterator[Any]:
    """One file at a time, so that memory does not grow with their number."""
    for path in paths:
        if not Path(path).exists():
            raise LifetestError(f"study {study.name}: the shard {path} is missing")
        stored = read_json(path)
        if stored["format"] != FORMAT or stored["study"] != _identity(study):
            raise LifetestError(f"study {study.name}: {path} was made with other settings")
        yield from stored["tallies"]


def _merge(study: Study, results: Iterable[Any]) -> Tallies:
    tallies: Tallies = defaultdict(Tally)
    for label, key, tally in results:
        tallies[label, Key(*key)].merge(tally)
    found = {(label, block) for (label, _), tally in tallies.items() for block in tally.blocks}
    for index, block, _ in blocks(study):
        if (label := study.scenarios[index].label, block) not in found:
            raise LifetestError(f"study {study.name}: no shard has block {block} of '{label}'")
    order = {scenario.label: index for index, scenario in enumerate(study.scenarios)}
    return dict(sorted(tallies.items(), key=lambda item: order[item[0][0]]))
