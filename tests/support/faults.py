"""A preload for Dask's workers, which makes the sample with φs = 0.7 and one seed misbehave, or all dawdle."""

import os
import signal
import time
from pathlib import Path

from entnet_core.studies.kinds.fracture import FractureStudy


def dask_setup(worker):
    kind, faulty_stage, seed, folder = os.environ["FAULT"].split(" ", 3)
    compute = FractureStudy.compute

    def faulty(study, stage, case):
        if (kind, stage) == ("dawdle", faulty_stage):
            time.sleep(6)
        if (stage, case.cell.get("phi_s"), case.cell["seed"]) == (faulty_stage, 0.7, int(seed)):
            if kind == "raise":
                raise ArithmeticError("a planted fault")
            if kind == "die":
                os.kill(os.getpid(), signal.SIGKILL)
            if kind == "hang":
                with (Path(folder) / "hanging").open("a") as file:
                    print(os.getpid(), file=file)
                while not (Path(folder) / "go").exists():
                    time.sleep(0.05)
        return compute(study, stage, case)

    FractureStudy.compute = faulty
