"""The full conditional of the shape ν in the pump model: log-concave, but of no named family."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import cast

from mcmc_core._util import checks, special
from mcmc_core._util.quadrature import GridLaw
from mcmc_core._util.types import LogDensity
from mcmc_core.direct.envelopes import Envelope, Slope, TangentEnvelope
from mcmc_core.models.quadrature import by_quadrature
from mcmc_core.models.target import Target

# One state of the pumps' failure rates, held fixed so that ν can be studied alone.
RATES = (0.0626, 0.1181, 0.0937, 0.1176, 0.6115, 0.6130, 0.8664, 0.8661, 1.4958, 1.9416)


def _digamma(x: float) -> float:
    """For x > 0: step up to where the asymptotic series holds to 14 digits."""
    total = 0.0
    while x < 12:
        total, x = total - 1 / x, x + 1
    r = 1 / (x * x)
    series = r * (1 / 12 - r * (1 / 120 - r * (1 / 252 - r * (1 / 240 - r / 132))))
    return total + math.log(x) - 0.5 / x - series


def shape_conditional(
    rates: Sequence[float], S: float, mu: float
) -> tuple[LogDensity[float], Slope]:
    """log f(ν) and its slope, when each rate is Gamma(ν/2, S/2) and ν is exponential, mean μ."""
    k, log_half_s, sum_of_logs = len(rates), math.log(S / 2), sum(map(math.log, rates))

    def log_density(nu: float) -> float:
        half = nu / 2
        if not 0 < half < 1e300:
            return -math.inf
        return k * half * log_half_s - k * math.lgamma(half) + (half - 1) * sum_of_logs - nu / mu

    def slope(nu: float) -> float:
        return (k * log_half_s - k * _digamma(nu / 2) + sum_of_logs) / 2 - 1 / mu

    return log_density, slope


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class PumpShape(Target):
    slope: Slope
    mode: float
    log_area: float  # under exp(log_density)

    def envelope(self, spread: float) -> TangentEnvelope:
        """Tangents at mode / spread, the mode, and mode × spread."""
        spread = checks.between("spread", spread, 1, 1e9)
        points = [self.mode / spread, self.mode, self.mode * spread]
        return TangentEnvelope(self.log_density, self.slope, points, low=0)

    def acceptance(self, spread: float) -> float:
        return self.acceptance_under(self.envelope(spread))

    def acceptance_under(self, envelope: Envelope) -> float:
        """The exact acceptance rate of any envelope that covers the density."""
        return math.exp(self.log_area - envelope.log_area)


@lru_cache(maxsize=16)
def pump_shape(*, S: float = 1.85, mu: float = 1.0) -> PumpShape:
    """The full conditional of ν given `PUMP_RATES`, S and its prior mean μ, as a target."""
    S, mu = checks.between("S", S, 1e-6, 1e4), checks.between("mu", mu, 1e-6, 1e9)
    log_density, slope = shape_conditional(RATES, S, mu)
    mode = special.find_root(slope, 1e-9, 1e9)
    high = 2 * mode
    while log_density(high) > log_density(mode) - 40:
        high *= 1.2
    law = cast(GridLaw, by_quadrature(log_density, 0, high).law)
    node = law.points[law.density.argmax()]
    log_area = log_density(node) - math.log(law.density.max())
    return PumpShape(
        "pump shape ν", log_density, law, slope, slope=slope, mode=mode, log_area=log_area
    )
