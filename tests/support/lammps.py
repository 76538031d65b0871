"""Writing LAMMPS's files."""


def write_data(path, positions, bonds, box):
    lines = ["beads", f"{len(positions)} atoms", f"{len(bonds)} bonds", "1 atom types", "1 bond types"]
    lines += [f"{x:.9f} {y:.9f} {z:.9f} {name}vec" for (x, y, z), name in zip(box, "abc", strict=True)]
    lines += ["", "Atoms", "", *(f"{k + 1} 1 1 {x:.9f} {y:.9f} {z:.9f}" for k, (x, y, z) in enumerate(positions))]
    lines += ["", "Bonds", "", *(f"{k + 1} 1 {a + 1} {b + 1}" for k, (a, b) in enumerate(bonds))]
    path.write_text("\n".join(lines) + "\n")
