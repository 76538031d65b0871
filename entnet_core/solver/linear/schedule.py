"""Which thread takes which fronts, and where the updates that fronts leave for their parents lie."""

import heapq
from typing import NamedTuple

import numpy as np

from entnet_core.solver.linear.analysis import Fronts, in_whole_packs
from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.support.jit import kernel
from entnet_core.support.simd import LANES

# A smaller factorisation is over before a second thread has started.
_LEAST_SHARED_COST = 1e7
# More threads would mostly wait for the few largest fronts, and each needs memory for its updates.
_MOST_THREADS = 8


class Schedule(NamedTuple):
    """The fronts of one wave do not depend on those that other threads take in it."""

    waves: list[list[Integers]]  # for each wave and each thread, its fronts with the children first
    update_start: Integers
    update_room: int


def plan_work(fronts: Fronts, threads: int) -> Schedule:
    """In the first wave each thread takes whole subtrees. The few fronts above those follow level by level."""
    count = len(fronts.parent)
    cost = costs(fronts)
    first = np.arange(count)  # of each front's subtree
    while ((child := fronts.children[first, 0]) >= 0).any():
        first = np.where(child < 0, first, child)
    before = np.concatenate([[0], np.cumsum(cost)])
    subtree_cost = before[1:] - before[first]
    threads = min(threads, _MOST_THREADS) if cost.sum() > _LEAST_SHARED_COST else 1
    roots, above = _split_tree(fronts, subtree_cost, threads)
    portions = _deal(roots, subtree_cost, threads)
    waves = [[np.concatenate([np.arange(first[root], root + 1) for root in portion]) for portion in portions]]
    level = dict.fromkeys(roots, 0)
    for k in sorted(above):
        level[k] = 1 + max(level[child] for child in fronts.children[k])
    for height in range(1, max(level.values()) + 1):
        waves.append([np.array(portion) for portion in _deal([k for k in above if level[k] == height], cost, threads)])

    return Schedule(waves, *_place_updates(fronts, waves[0], roots, above))


def _place_updates(
    fronts: Fronts, subtrees: list[Integers], roots: list[int], above: list[int]
) -> tuple[Integers, int]:
    """Where each front's update starts, and the room for all.

    Within a subtree, a front writes its update while its children's are still needed. So there are two stacks, which
    the generations take in turn, and a front's update lies on those of its stack that wait for a later front.
    The updates of the subtrees' `roots` outlast the stacks, whose room then goes to the fronts `above`.
    """
    count = len(fronts.parent)
    border = np.diff(fronts.border_start)
    # Rows are written by fours, and a pack that is added may run over the end.
    size = (border + 3) // 4 * 4 * in_whole_packs(border) + 2 * LANES
    is_odd = np.zeros(count, bool)
    start = np.zeros(count, np.int64)
    room = 0
    _mark_odd_generations(fronts.parent, is_odd)
    is_stacked = np.ones(count, bool)
    is_stacked[roots + above] = False
    for on_stack in (is_stacked & is_odd, is_stacked & ~is_odd):
        own = size * on_stack
        on_stack_below = np.cumsum(own - np.bincount(fronts.parent[:-1], own[:-1], count).astype(np.int64)) - own
        for order in subtrees:
            if len(members := order[on_stack[order]]):
                start[members] = room + on_stack_below[members] - on_stack_below[members].min()
                room = int((start + size)[members].max())
    start[above] = np.cumsum(size[above]) - size[above]
    room = max(room, int(size[above].sum()))
    start[roots] = room + np.cumsum(size[roots]) - size[roots]
    return start, room + int(size[roots].sum())


@kernel
def _mark_odd_generations(parent: Integers, is_odd: Flags) -> None:
    for k in range(len(parent) - 2, -1, -1):
        is_odd[k] = not is_odd[parent[k]]


def costs(fronts: Fronts) -> Floats:
    """Each front's time, in operations: its arithmetic, and the moving of its entries."""
    border = np.diff(fronts.border_start).astype(float)
    size = border + np.diff(fronts.start)
    return (size**3 - border**3) / 3 + 20 * size**2


def _split_tree(fronts: Fronts, subtree_cost: Floats, threads: int) -> tuple[list[int], list[int]]:
    """Take the root off the dearest subtree until they can be dealt out evenly. Returns the subtrees and the roots."""
    roots = [len(fronts.parent) - 1]
    above = []
    while threads > 1 and len(roots) < 4 * threads:
        loads = [subtree_cost[portion].sum() for portion in _deal(roots, subtree_cost, threads)]
        dearest = max(roots, key=subtree_cost.__getitem__)
        if max(loads) < 1.04 * sum(loads) / threads or fronts.children[dearest, 0] < 0:
            break
        above.append(dearest)
        roots = [root for root in roots if root != dearest] + fronts.children[dearest].tolist()
    return roots, above


def _deal(fronts: list[int], cost: Floats, threads: int) -> list[list[int]]:
    """The dearest first, each to the thread that has the least so far."""
    hands: list[tuple[float, int, list[int]]] = [(0.0, k, []) for k in range(min(threads, len(fronts)))]
    for front in sorted(fronts, key=lambda k: -cost[k]):
        load, thread, hand = heapq.heappop(hands)
        heapq.heappush(hands, (load + cost[front], thread, [*hand, front]))
    return [sorted(hand) for _, _, hand in hands]
