"""Times the neighbour searches of cKDTree, pykdtree and faiss for Ldof.Speed, and prints the result as JSON.

    peers.py choose-window POINTS FEATURES K WINDOW         each peer's fastest setting for `window`
    peers.py window        POINTS FEATURES K WINDOW SETTING the points after the first WINDOW, queried against those
    peers.py choose-file   POINTS FEATURES K                cKDTree's fastest setting for `file`
    peers.py file          POINTS FEATURES K ROW SETTING    every point against all, by cKDTree on every core

POINTS is a CSV file with a header, or else doubles, one point after another. `seconds` leaves out reading and scaling.
`check` is the mean squared distance from one point to its K neighbours, which has to equal the knnDistance that
LdofStream gives that point.
"""
import json
import os
import sys
import time

import numpy as np
from scipy.spatial import cKDTree

LEAF_SIZES = (16, 32, 64, 128)
TREES = [{"leafsize": size, "balanced_tree": balanced} for size in LEAF_SIZES for balanced in (True, False)]
THREADS = len(os.sched_getaffinity(0))


def scipy_search(window, **settings):
    tree = cKDTree(window, **settings)
    return lambda queries, k: tree.query(queries, k)[1]


def pykdtree_search(window, **settings):
    from pykdtree.kdtree import KDTree

    tree = KDTree(window, **settings)
    return lambda queries, k: tree.query(queries, k, sqr_dists=True)[1]


def faiss_search(window):
    import faiss

    flat = faiss.IndexFlatL2(window.shape[1])
    flat.add(window)
    return lambda queries, k: flat.search(queries, k)[1]


# Each peer in each of its settings: its name, its type of number, what indexes a window, and the arguments for that.
SEARCHES = [
    *(("cKDTree", np.float64, scipy_search, settings) for settings in TREES),
    *(("pykdtree", number, pykdtree_search, {"leafsize": size})
      for size in LEAF_SIZES for number in (np.float32, np.float64)),
    ("faiss", np.float32, faiss_search, {}),
]


def robust_scale(points):
    ordered, tail = np.sort(points, axis=0), (len(points) - 1) // 20
    middle = (ordered[-1 - tail] - ordered[tail]) / 3.29
    spread = np.where(middle > 0, middle, points.std(axis=0))
    return np.where(spread > 0, spread, 1)


def timed(work, *arguments, clock=time.perf_counter):
    start = clock()
    result = work(*arguments)
    return clock() - start, result


def time_window(points, k, size, setting, seconds=0.5):
    points = (points - points[0]) / robust_scale(points[:size])
    name, number, index, settings = SEARCHES[setting]
    window, queries = points[:size], points[size:].astype(number)
    search = index(window.astype(number), **settings)

    def seconds_per_query(count):
        return timed(search, queries[:count], k, clock=time.process_time)[0] / len(queries[:count])

    # The window's last point, among the others. Its nearest is itself, at distance 0.
    check = ((window[search(window[-1:].astype(number), k + 1)[0]] - window[-1]) ** 2).sum() / k
    pace = seconds_per_query(max(200, int(seconds / seconds_per_query(200))))
    return [{"name": name, "setting": setting, "seconds": pace, "check": check}]


def choose_window(points, k, size):
    trials = [time_window(points, k, size, setting, seconds=0.1)[0] for setting in range(len(SEARCHES))]
    return list({trial["name"]: trial for trial in sorted(trials, key=lambda trial: -trial["seconds"])}.values())


def time_file(points, k, row, setting):
    points = points / robust_scale(points)

    def search_all():
        # Queries in the tree's own order find their leaves in the cache.
        tree = cKDTree(points, **TREES[setting])
        return tree.indices, tree.query(points[tree.indices], k + 1, workers=THREADS)[0]

    seconds, (order, distances) = timed(search_all)
    check = (distances[order == row] ** 2).sum() / k
    return [{"name": "cKDTree", "setting": setting, "seconds": seconds, "check": check}]


def choose_file(points, k):
    points = points / robust_scale(points)

    def estimate(setting):
        build, tree = timed(lambda: cKDTree(points, **TREES[setting]))
        sample = np.concatenate([run[:100] for run in np.array_split(tree.indices, 20)])
        return build + timed(tree.query, points[sample], k + 1)[0] * len(points) / len(sample) / THREADS

    return [{"name": "cKDTree", "setting": min(range(len(TREES)), key=estimate)}]


if __name__ == "__main__":
    mode, path, features, *numbers = sys.argv[1:]
    data = np.loadtxt(path, delimiter=",", skiprows=1) if path.endswith(".csv") else np.fromfile(path)
    modes = {"choose-window": choose_window, "window": time_window, "choose-file": choose_file, "file": time_file}
    print(json.dumps(modes[mode](data.reshape(-1, int(features)), *map(int, numbers))))
