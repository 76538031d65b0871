"""The polymer laws' default bonds are placeholders. A strength or a Γ0 that they give in SI units must say so."""

from entnet_core.model.laws.base import Law
from entnet_core.model.laws.polymer import FreelyJointedLaw, GaussianLaw, WormLikeLaw

PLACEHOLDER = "a placeholder's bond, not the material's"


def caveat(law: Law, is_si: bool) -> str:
    """What must be said beside a strength or a Γ0 that was found with this law; mostly nothing."""
    is_default = (
        type(law) in (GaussianLaw, FreelyJointedLaw, WormLikeLaw) and law.break_force == type(law)().break_force
    )
    return PLACEHOLDER if is_si and is_default else ""


def in_brackets(remark: str) -> str:
    return f" ({remark})" if remark else ""
