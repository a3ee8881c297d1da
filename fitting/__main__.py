"""Refit the score from the simulator and any labelled folders, and judge it on sounds that it never saw."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from multiprocessing import get_context
from pathlib import Path

from fitting.jobs import hear, jobs, judge
from fitting.labelled import FOLDS
from fitting.tally import print_table
from fitting.training import as_json, fit_looks, fit_pooling
from tensiometer.analysis.weighing.score import WEIGHTS, shipped

# Cases for judging are numbered from here, far from those that are fitted.
FRESH = 1_000_000


def main() -> None:
    parser = argparse.ArgumentParser("python -m fitting", description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, metavar="FOLDER", help="a folder with a labels.csv")
    parser.add_argument("--batches", type=int, default=160, help="of about 220 cases each, to fit to")
    parser.add_argument("--fresh", type=int, default=10, help="batches to judge on")
    parser.add_argument("--judge", action="store_true", help="only judge the shipped score")
    options = parser.parse_args()
    folders = tuple(options.folders)
    for folder in folders:
        if not (folder / "labels.csv").is_file():
            parser.error(f"{folder} has no labels.csv. fitting/labelled.py describes it.")

    by_fold = [shipped()] * FOLDS
    # A forked process can hang on the threads of a codec that its parent has used.
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        if not options.judge:
            cases = list(pool.map(partial(hear, folders), jobs(folders, options.batches, 0), chunksize=50))
            without = ([case for case in cases if case.fold != fold] for fold in range(FOLDS + 1))
            *by_fold, whole = pool.map(fit_looks, without)
            score = fit_pooling(cases, by_fold, whole)
            by_fold = [replace(each, pooling=score.pooling) for each in by_fold]
            WEIGHTS.write_text(as_json(score), encoding="utf-8")
            print(f"Fitted to {len(cases)} recordings. Each below is judged by a fit without its family.")
        print_table(
            pool.map(partial(judge, folders, by_fold), jobs(folders, options.fresh, FRESH), chunksize=50)
        )


if __name__ == "__main__":
    main()
