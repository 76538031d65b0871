"""The kinds of study. A new kind is one file here, and one line below."""

from entnet_core.sweep.studies.base import Study
from entnet_core.sweep.studies.crack_growth import CrackGrowthStudy
from entnet_core.sweep.studies.crack_opening import CrackOpeningStudy
from entnet_core.sweep.studies.elasticity import ElasticityStudy
from entnet_core.sweep.studies.fracture import FractureStudy
from entnet_core.sweep.studies.network import NetworkStudy
from entnet_core.sweep.studies.two_chain import TwoChainStudy

STUDY_KINDS: dict[str, type[Study]] = {
    "fracture": FractureStudy,
    "elasticity": ElasticityStudy,
    "crack_opening": CrackOpeningStudy,
    "two_chain": TwoChainStudy,
    "crack_growth": CrackGrowthStudy,
    "network": NetworkStudy,
}
