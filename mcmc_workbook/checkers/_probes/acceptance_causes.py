"""What can be wrong with the ratio or the test of a Metropolis–Hastings step, in words."""

RULE = "Accept when `log(u) < log_f(y) - log_f(x)`."
TERM = (
    "The log ratio needs `log q(x | y) - log q(y | x)` added to it. In Hamiltonian Monte Carlo "
    "that is the kinetic energy at the start less that at the end."
)
MISSING = (
    "the Hastings or Jacobian term is missing. You accept with probability min(1, f(y)/f(x)), "
    f"which suits only a symmetric proposal, and yours is not. {TERM} If it is there, its two "
    "halves cancel. If you meant a symmetric walk, see that it is centred on x."
)
INVERTED = (
    f"the Hastings or Jacobian term is upside down. It is the way back over the way there. {TERM}"
)
UPSIDE_DOWN = (
    "the ratio is upside down, or a log density or energy has the wrong sign. Your chain favours "
    f"moves to lower density. {RULE}"
)
WRONG_WAY = f"the test is the wrong way round: it accepts just when it should reject. {RULE}"
PLAIN_UNIFORM = (
    "a log ratio compared with a plain uniform, so that your chain climbs and then stalls. "
    "Compare `log(u)` with the log ratio, or u with the ratio."
)
MINUS_LOG = (
    "the acceptance test compares the log ratio with −log u, an exponential number, which is "
    f"never negative. So no move downhill is accepted. {RULE}"
)
RATIO_OF_LOGS = (
    f"one log density is divided by the other. The log of a ratio is a difference. {RULE}"
)
NOT_LOGS = f"densities are subtracted as if they were log densities. Take their logs first. {RULE}"
NO_COMPARISON = (
    "the test looks at f(y) alone: the chance of accepting y is the same from every x. It must "
    f"compare f(y) with f(x), and not with a fixed or stale value. {RULE}"
)
NO_CANDIDATE = (
    "the test ignores the candidate: from one x, every y has the same chance. Work out f at y, and "
    f"compare it with f(x). {RULE}"
)
WRONG_TEST = (
    "the acceptance test is wrong, though the ratio that goes into it is right. Your chance of "
    "accepting is a function of the ratio, but it is not min(1, ratio). Look for a stray exp, log "
    f"or abs, and see that u is uniform between 0 and 1. {RULE}"
)
NO_BALANCE = (
    "the density in your ratio is not the target's, nor any one function of the point: it mixes x "
    "and y. See that log f(y) uses y alone, and log f(x) uses x alone. If this is Hamiltonian "
    "Monte Carlo, check the leapfrog's half steps and the kinetic energy."
)
ONE_OR_OTHER = (
    "your ratio is wrong. Either the density in your ratio is not the target's, or the Hastings "
    "term does not match the proposal. Print log f and log q at two points, and check each by "
    "hand. In Hamiltonian Monte Carlo they are the potential and the kinetic energy."
)
OR_DENSITY = "Or else the density in your ratio is not the target's, which can behave just so."
NO_DENSITY = (
    "the density in your ratio is not the target's: it cancels, as f(x)/f(x) does. Work out f once "
    "at y and once at x."
)
UNEVEN_PARTS = (
    "x and y are not treated alike: the ratios for a move and for its reverse are not reciprocals. "
    "Either the Hastings term does not match the proposal, or log f differs between the top of the "
    "ratio and the bottom, or brackets are missing. In Hamiltonian Monte Carlo, each end needs "
    "the same potential and kinetic energy, and the leapfrog a half step at each end."
)
EACH_PART = "Your proposal is symmetric. Look at each part of the ratio."
EITHER_SCALED = (
    "a factor is lost from the log ratio. Either the density in your ratio is the target's to the "
    "power {:.3g}, or the Hastings term is {:.3g} times what your proposal needs. Check each 1/2 "
    "and each variance."
)
SIGN_AND_FACTOR = (
    "the log ratio has a wrong sign and a wrong factor. Either the ratio is upside down, or the "
    "Hastings term does not match the proposal, or both. In Hamiltonian Monte Carlo it is the "
    "energy at the start less that at the end, with a kinetic energy that suits the momentum's law."
)
LOPSIDED = (
    "Your proposal is lopsided only in places, as from {} to {}. A candidate beyond an edge must "
    "be rejected: one that is bounced back or drawn again needs a Hastings term."
)
CONSTANT = (
    "the ratio is {:.3g} times what it should be. Is u uniform between 0 and 1, and does f(x) "
    "have the same constant as f(y)?"
)
RANDOM_RATIO = (
    "the ratio holds a random number, so the same move from x to y has a different chance each "
    "time. Look for a draw in place of a density, such as `rng.normal` or `rvs` for `pdf`, for "
    "data that are simulated afresh, or for a kinetic energy from another draw of the momentum."
)
NOT_UNIFORM = "the u of the acceptance test is drawn from a normal law. Use `rng.random()`."
POWER = (
    "the density in your ratio is the target's to the power {:.3g}, so look in log f for a "
    "lost or extra factor, such as a 2 or a temperature, or a variance in place of an sd."
)
SCALED_TERM = (
    "the Hastings term is {:.3g} times what your proposal needs. Check the 1/2 and the variance in "
    "log q. In Hamiltonian Monte Carlo, the kinetic energy must match the law of the momentum."
)
WRONG_TERM = (
    "the Hastings term does not match the proposal. Check that log q has the law, centre and "
    "spread that the candidate is drawn with. In Hamiltonian Monte Carlo the term is the change in "
    "kinetic energy: it needs this step's own momentum at both ends, and a leapfrog with a half "
    "step at each end."
)
NOT_PLAIN = (
    "your ratio is not f(y)/f(x), which is all that a symmetric proposal calls for: either the "
    "density in your ratio is not the target's, or a Hastings term is added that is not needed."
)
NEEDLESS_TERM = (
    f"{NOT_PLAIN} You do work out the right change in log f, so look for an extra term or factor. "
    "If this is Hamiltonian Monte Carlo, the leapfrog lacks a half step."
)
ASSEMBLY = (
    "the parts of the ratio are put together wrongly. You work out both f and q rightly, so check "
    "the brackets and signs: `a * b / c * d` multiplies by d, and `a + b - c + d` adds it."
)
UNEVEN = (
    "x and y are not treated alike: the ratios for a move and for its reverse are not reciprocals. "
    "Look for missing brackets, as in `a + b - c + d`, or for a term or argument that differs "
    "between the top of the ratio and the bottom. In Hamiltonian Monte Carlo, check the leapfrog's "
    "half steps and the kinetic energy."
)
WRONG_DENSITY = "the density in your ratio is not the target's. Check log f, term by term."
TERM_BY_TERM = f"{NOT_PLAIN} Check log f, term by term."
NO_RETURN = (
    "most of your moves cannot be undone, because their noise is uniform and lopsided. Was it "
    "meant to be centred on 0, or normal, as a momentum must be? `rng.random()` is never negative."
)
NEVER_BACK = (
    "if a move can be accepted, then its reverse never is, whatever u is. Either a log ratio is "
    f"compared with a plain uniform, or the test is the wrong way round. {RULE}"
)
U_RANGE = "the u of the acceptance test starts from {:.3g}. It must be uniform between 0 and 1."
OUTSIDE = (
    "candidates outside the support are accepted. Give log f the value -inf there, and see that a "
    "NaN cannot pass your test."
)
FIXED_CHANCE = (
    "a move downhill is accepted with probability {:.3g}, whatever its ratio. Is u a whole number, "
    f"or compared with a constant? {RULE}"
)
SEVERAL_FIT = (
    "Your step accepts with the wrong probability, and more than one slip would explain it. Look "
    "for a lost or extra factor in the change in log f, and then at the test."
)
