"""What a law, a family of samples or a kind of study of your own is made of. docs/extending.md shows one of each."""

from entnet_core.experiments.proof import Proof
from entnet_core.samples.family import Family, Size
from entnet_core.samples.sample import Band, Sample
from entnet_core.studies.case import Case
from entnet_core.studies.figures.page import Page
from entnet_core.studies.study import Study
from entnet_core.support.keys import Count, Fraction, Number, Positive, Stretches
from entnet_core.support.variables import Variable

__all__ = [name for name in dir() if not name.startswith("_")]
