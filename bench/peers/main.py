"""Times the peers. Prints which there are, then answers each request on standard input, a line of JSON for a line.

A peer is a module with a NAME, a VERSION and `ladders(job)`, which gives no ladder if it lacks the contract. A ladder
is a list of one engine's settings, the cheapest first. A setting is a label and a function of no arguments that builds
the peer's objects, and returns a function that prices the job's trades with them.
"""
import functools
import importlib
import json
import math
import os
import statistics
import sys
import time
import warnings
from types import SimpleNamespace

# At these sizes BLAS is faster on one thread.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Grids that are too coarse overflow, and are passed over.
warnings.simplefilter("ignore", RuntimeWarning)

# In order of precedence.
PEERS = {"QuantLib": "with_quantlib", "fypy": "with_fypy", "NumPy": "with_numpy"}

# A ladder is climbed no further once a setting takes this many seconds.
SLOWEST = 0.5
# A setting is repeated for this many seconds, and at least so many times.
TIMING_SECONDS, REPEATS = 0.3, 3


def seconds(run):
    start = time.perf_counter()
    run()
    return time.perf_counter() - start


def median_ms(run, budget=TIMING_SECONDS):
    times, start = [], time.perf_counter()
    while len(times) < REPEATS or time.perf_counter() - start < budget:
        times.append(seconds(run))
    return 1000 * statistics.median(times)


def climb(ladder, job, slowest):
    """Each setting's error and time, up to the first that is accurate enough."""
    for label, build in ladder:
        start = time.perf_counter()
        try:
            prices = build()()
        except (ArithmeticError, IndexError, RuntimeError, ValueError):
            continue
        took = time.perf_counter() - start
        errors = [abs(price - reference) for price, reference in zip(prices, job.references, strict=True)]
        if all(map(math.isfinite, errors)):
            yield SimpleNamespace(label=label, build=build, error=float(max(errors)), took=took)
            if max(errors) <= job.accuracy:
                return
        if took > slowest:
            return


def best_setting(ladders, job):
    """The fastest setting that is accurate enough, or else the most accurate."""
    tried, enough = [], []
    for ladder in ladders:
        tried += climb(ladder, job, min([SLOWEST] + [setting.took for setting in enough]))
        enough = [setting for setting in tried if setting.error <= job.accuracy]
    if not tried:
        raise RuntimeError(f"Every setting failed on {job.contract}.")
    if len(enough) > 1:
        return min(enough, key=lambda setting: median_ms(lambda: setting.build()(), 0))
    return min(tried, key=lambda setting: setting.error)


def answer(peers, job):
    for peer in peers:
        ladders = [] if "method" in job.options else peer.ladders(job)
        if not ladders:
            continue
        best = best_setting(ladders, job)
        result = {"peer": peer.NAME, "engine": best.label, "error": best.error}
        result["ms"] = median_ms(lambda: best.build()())
        if getattr(peer, "KEEPS_OBJECTS", False):
            result["keptMs"] = median_ms(best.build())
        return result
    return None


def main():
    peers, notes = [], []
    for name, module in PEERS.items():
        try:
            peers.append(importlib.import_module(module))
            notes.append(f"{name} {peers[-1].VERSION}")
        except ImportError as error:
            notes.append(f"{name} is missing ({error})")
    print(json.dumps(notes), flush=True)
    # Several jobs stand beside the same one.
    reply = functools.cache(lambda line: json.dumps(answer(peers, SimpleNamespace(**json.loads(line)))))
    for line in sys.stdin:
        print(reply(line), flush=True)


main()
