"""How kernels evaluate a law. They work in the strain Λ − taut_from, which keeps its digits when it is small."""

from typing import Any, NamedTuple

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from entnet_core.support.arrays import Floats
from entnet_core.support.jit import inline, kernel

FORCE = types.UniTuple(types.float64, 2)(types.float64, types.CPointer(types.float64))
ENERGY = types.float64(types.float64, types.CPointer(types.float64))


class CompiledLaw(NamedTuple):
    """The addresses of a law's two functions in this process, and the numbers that they read."""

    force: int
    energy: int
    parameters: Floats
    taut_from: float


def _caller(returns: Any) -> Any:
    """Calls `function(strain, parameters)`, given the function's address."""

    @intrinsic
    def call(_: Any, address: Any, strain: Any, parameters: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            data = context.make_array(parameters)(context, builder, values[2]).data
            shape = ir.FunctionType(context.get_value_type(returns), [ir.DoubleType(), data.type])
            return builder.call(builder.inttoptr(values[0], shape.as_pointer()), [values[1], data])

        return returns(address, types.float64, parameters), generate

    return call


_call_force = _caller(FORCE.return_type)
_call_energy = _caller(ENERGY.return_type)


@inline
def force_at(law: CompiledLaw, strain: float) -> float:
    return 0.0 if strain <= 0 else _call_force(law.force, strain, law.parameters)[0]


@inline
def force_and_slope_at(law: CompiledLaw, strain: float) -> tuple[float, float]:
    """At a positive strain."""
    return _call_force(law.force, strain, law.parameters)


@inline
def energy_at(law: CompiledLaw, strain: float) -> float:
    return 0.0 if strain <= 0 else _call_energy(law.energy, strain, law.parameters)


@inline
def strain_at(law: CompiledLaw, force: float, guess: float) -> tuple[float, float]:
    """The strain at a positive force, and the law's slope there: Newton's method inside a shrinking bracket."""
    low, high = 0.0, 1e300
    strain = guess
    slope = 1.0
    for _ in range(200):
        value, slope = _call_force(law.force, strain, law.parameters)
        step = (force - value) / slope
        if abs(step) <= 1e-6 * strain:
            return strain + step, slope
        if value < force:
            low = strain
        else:
            high = strain
        strain = min(strain + step, 100 * strain)
        if not low < strain < high:
            strain = 0.5 * (low + high) if low > 0 else 0.1 * high
    return strain, slope


@kernel
def evaluate(law: CompiledLaw, strain: Floats, force: Floats, energy: Floats) -> None:
    for k in range(len(strain)):
        force[k] = force_at(law, strain[k])
        energy[k] = energy_at(law, strain[k])
