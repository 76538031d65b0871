"""Beads for the tests, and Gauss's linking number."""

import numpy as np

import entnet_core as en


def of_lines(lines, box=None, closed=False):
    """Beads of separate chains, or of rings."""
    sizes = np.array([len(line) for line in lines])
    bonds = []
    for first, size in zip(np.cumsum(sizes) - sizes, sizes, strict=True):
        beads = first + np.arange(size)
        bonds.append(np.column_stack([beads, np.roll(beads, -1)])[: None if closed else -1])
    return en.Beads(np.vstack(lines), np.vstack(bonds), box)


def random_walks(chains, beads, density, seed, closed=False):
    """They overlap freely, as in a generated file. Returns the unwrapped lines and the side of their cube."""
    rng, side = np.random.default_rng(seed), (chains * beads / density) ** (1 / 3)
    steps = rng.normal(size=(chains, beads, 3))
    steps /= np.linalg.norm(steps, axis=2, keepdims=True)
    steps += 0.5 * np.roll(steps, 1, axis=1)
    steps -= closed * steps.mean(axis=1, keepdims=True)
    return list(np.cumsum(steps, axis=1) / 1.12 + side * rng.random((chains, 1, 3))), side


def linking_number(one, other):
    """Of two closed polylines that end where they start, from the solid angle of each pair of segments."""

    def solid_angle(a, b, c):
        la, lb, lc = (np.linalg.norm(v, axis=-1) for v in (a, b, c))
        below = la * lb * lc + (a * b).sum(-1) * lc + (b * c).sum(-1) * la + (c * a).sum(-1) * lb
        return 2 * np.arctan2((a * np.cross(b, c)).sum(-1), below)

    d = other[None] - one[:, None]
    corners = d[:-1, :-1], d[1:, :-1], d[1:, 1:], d[:-1, 1:]
    return round((solid_angle(*corners[:3]) + solid_angle(corners[0], *corners[2:])).sum() / (4 * np.pi))


def closed(line):
    return np.vstack([line, line[:1]])


def circle(centre, radius, axes, beads=40):
    angles = np.linspace(0, 2 * np.pi, beads, endpoint=False)
    return centre + radius * (
        np.outer(np.cos(angles), np.eye(3)[axes[0]]) + np.outer(np.sin(angles), np.eye(3)[axes[1]])
    )
