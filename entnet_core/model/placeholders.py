"""The polymer laws' default bonds are placeholders. A strength or a Γ0 that they give in SI units must say so."""

from entnet_core.model.laws.base import Law
from entnet_core.model.laws.polymer import FreelyJointedLaw, GaussianLaw, WormLikeLaw

PLACEHOLDER = "a placeholder's bond, not the material's"


def caveat(law: Law | None, is_si: bool) -> str:
    """What must be said beside a strength or a Γ0 that was found with this law; mostly nothing."""
    if not is_si or not isinstance(law, GaussianLaw | FreelyJointedLaw | WormLikeLaw):
        return ""
    default = GaussianLaw() if isinstance(law, GaussianLaw) else FreelyJointedLaw()
    return PLACEHOLDER if law.break_force == default.break_force else ""


def in_brackets(remark: str) -> str:
    return f" ({remark})" if remark else ""
