"""Whole runs: one with a certificate, or many over seeds."""

import functools
import itertools
import json
from collections.abc import Iterable, Iterator, Sized
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeGuard

from ksubmod_cert import parallel
from ksubmod_cert.certificate import layout
from ksubmod_cert.certificate.header import Header
from ksubmod_cert.certificate.reader import Reader
from ksubmod_cert.certificate.writer import Writer
from ksubmod_cert.errors import InputError
from ksubmod_cert.interface import Stream
from ksubmod_cert.limits import Limits
from ksubmod_cert.models.load import model_for
from ksubmod_cert.models.model import Model
from ksubmod_cert.numeric import whole_number
from ksubmod_cert.online import OnlineMaximizer
from ksubmod_cert.online.persistence import problem_to_continue
from ksubmod_cert.problem import Problem
from ksubmod_cert.progress import Progress
from ksubmod_cert.saving import require_free, write_file
from ksubmod_cert.stating import is_path, stated

WAITS = "closed_rounds_only"  # in a header's model: the run was started as a job


@dataclass(frozen=True)
class Run:
    """The learner's own figures. `audit` recomputes them from the certificate."""

    seed: int
    rounds: int
    reward: float
    optimum_upper_bound: float
    ratio: float | None
    new_rounds: int = field(default=0, compare=False)  # of `rounds`, those this call played
    problem: str = field(default="", repr=False, compare=False)


def run(
    model: Any,
    certificate: str | Path | None = None,
    *,
    rounds: int | None = None,
    resume: bool = False,
    **options: Any,
) -> Run:
    """Play a model's stream, a `Stream` or a list of functions.

    `options` are those of `OnlineMaximizer`; plain callables also need `n` and `k`. With `resume`,
    an existing certificate is continued under its own options. A run that is started with
    `resume` is a job: it leaves a window of time that may still be filling for a later call.
    """
    source = _loaded(model, certificate if resume else None)
    functions: Iterable[Any]
    if isinstance(source, Model):
        learner, functions = _for_model(source, certificate, rounds, resume, options)
    else:
        learner, functions = _for_functions(source, certificate, rounds, resume, options)
    first = learner.rounds
    progress = Progress("round", len(functions) if isinstance(functions, Sized) else rounds)
    progress.advance(first)
    with learner:
        for f in _from_round(functions, first):
            learner.play()
            learner.update(f)
            progress.advance()
    if certificate is not None and isinstance(source, Model) and source.grows and learner.rounds:
        latest = {"round": learner.rounds, "name": source.round_name(learner.rounds - 1)}
        write_file(Path(certificate, layout.LATEST), json.dumps(latest) + "\n", overwrite=True)
    figures = learner.reward, learner.optimum_upper_bound, learner.ratio
    return Run(learner.seed, learner.rounds, *figures, learner.rounds - first, learner.problem)


def _exists(certificate: str | Path | None) -> TypeGuard[str | Path]:
    return certificate is not None and Path(certificate, layout.HEADER).exists()


def _loaded(model: Any, certificate: str | Path | None = None) -> Any:
    """Paths become a model. Functions stay as they are."""
    if is_path(model):
        recorded = Reader(certificate).header.model if _exists(certificate) else None
        return model_for(model, recorded or {}, {})
    if not isinstance(model, Model | Iterable):
        kind = type(model).__name__
        hint = "; to repeat one function, use Stream.repeated" * callable(model)
        raise InputError(f"expected a model, its path, or the rounds' functions; got {kind}{hint}")
    return model


def _for_model(
    model: Model, certificate: Any, rounds: int | None, resume: bool, options: dict[str, Any]
) -> tuple[OnlineMaximizer, Stream]:
    if resume and _exists(certificate):
        header = _renamed_if_unplayed(Reader(certificate), model)
        problem = problem_to_continue(certificate, header, model, _limits(options))
        started = problem.model or model
        stream = (started.closed() if (header.model or {}).get(WAITS) else started).stream(rounds)
        return _resumed(certificate, header, problem, options), stream
    if resume and model.grows:
        model = replace(model, identity={**model.identity, WAITS: True})
    stream = (model.closed() if resume else model).stream(rounds)
    defaults: dict[str, Any] = {"monotone": model.monotone, "horizon": max(len(stream), 1)}
    defaults |= {"adversary": "adaptive" if model.grows else "oblivious"}
    options = {"n": model.n, "k": model.k, **defaults, **options}
    return OnlineMaximizer(certificate=certificate, model=model, **options), stream


def _renamed_if_unplayed(reader: Reader, model: Model) -> Header:
    """Until a job has played, the names that its first data brings can still be taken up."""
    header = reader.header
    same = (header.model or {}).get("sha256") == model.identity["sha256"]
    if reader.rounds or not (same and model.grows) or model.names == header.names:
        return header
    if (model.n, model.k) != (header.n, header.k):
        return header
    elements, labels = (list(own) if own else None for own in vars(model.names).values())
    header = replace(header, elements=elements, labels=labels)
    list(reader.batches())  # a certificate that has lost its rounds raises here
    Writer.replace_header(reader.folder, header)
    return header


def _for_functions(
    functions: Any, certificate: Any, rounds: int | None, resume: bool, options: dict[str, Any]
) -> tuple[OnlineMaximizer, Iterable[Any]]:
    """They are not taken to be monotone unless `monotone` says so: the first proves nothing."""
    if isinstance(functions, Stream):
        functions = functions if rounds is None else functions.with_rounds(rounds)
    elif rounds is not None and isinstance(functions, list | tuple):
        functions = Stream(functions.__getitem__, len(functions)).with_rounds(rounds)
    elif rounds is not None:
        functions = itertools.islice(functions, whole_number(rounds, "rounds", 1))
    if resume and _exists(certificate):
        header = Reader(certificate).header
        problem = problem_to_continue(certificate, header, None, _limits(options))
        return _resumed(certificate, header, problem, options), functions
    problem = stated(functions, options.get("n"), options.get("k"))
    defaults: dict[str, Any] = {"n": problem.n, "k": problem.k, "model": problem}
    if isinstance(functions, Sized):
        defaults["horizon"] = len(functions)
    return OnlineMaximizer(certificate=certificate, **defaults | options), problem.rounds(0)


def _limits(options: dict[str, Any]) -> Limits:
    return Limits(**{name: options.get(name) for name in vars(Limits())})


def _resumed(
    certificate: Any, header: Header, problem: Problem, options: dict[str, Any]
) -> OnlineMaximizer:
    return OnlineMaximizer._continued(certificate, header, problem, options.get("heuristic"))


def _from_round(functions: Iterable[Any], first: int) -> Iterator[Any]:
    if isinstance(functions, Stream):
        return map(functions.make, range(first, len(functions)))
    return itertools.islice(functions, first, None)


def sweep(
    model: Any,
    seeds: Iterable[int],
    folder: str | Path | None = None,
    *,
    workers: Any = None,
    **options: Any,
) -> list[Run]:
    """One run per seed, in order. With `folder`, each writes the certificate seed-N there.

    `workers` is a number of processes (by default the local cores) or a Dask client.
    """
    model, seeds = _loaded(model), list(seeds)
    if isinstance(model, Iterator):
        raise InputError("each seed plays all the rounds, so give a list or a Stream")
    if len(set(seeds)) < len(seeds):
        raise InputError("a seed is repeated")
    home = None if folder is None else Path(folder).absolute()
    if home and not (options.get("resume") or options.get("overwrite")):
        for seed in seeds:
            require_free(home / f"seed-{seed}", overwrite=False)
    workers = min(parallel.local_cores(), max(len(seeds), 1)) if workers is None else workers
    return list(
        parallel.ordered_map(functools.partial(_one_seed, model, home, options), seeds, workers)
    )


def _one_seed(model: Any, folder: Path | None, options: dict[str, Any], seed: int) -> Run:
    certificate = folder and folder / f"seed-{seed}"
    if _exists(certificate) and not options.get("overwrite"):
        options = {**options, "resume": True}  # a worker that takes over a lost one's task goes on
    return run(model, certificate, seed=seed, **options)
