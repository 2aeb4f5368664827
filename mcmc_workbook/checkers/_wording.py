"""The wording of each cause, by its id. It follows "Likely cause:", and no logic reads it."""

ACCEPT = "Accept when `log(u) < log_f(y) - log_f(x)`."
KEEP = "Keep x when `u * c * h(x) < f(x)`."
RECORD_ONCE = (
    "The number of draws varies from run to run. Record x once after every step, moved or not."
)
TERM = (
    "The log ratio needs `log q(x | y) - log q(y | x)` added to it. In Hamiltonian Monte Carlo "
    "that is the kinetic energy at the start less that at the end."
)

WORDING = {
    # What the draws show by themselves
    "off-by-one": "an off-by-one. Your values of `{}` fit the target once they are moved {} by 1. "
    "Python counts positions from 0: check which value each position stands for.",
    "candidates-fall-short": "the candidates that can be accepted do not cover the target. They "
    "run from {:.3g} to {:.3g}, and {:.1%} of the target lies beyond. Check their range, and "
    "where your f is 0.",
    "rounded-draws": "every draw is a whole number, and the target's are not. An array of "
    "integers rounds whatever is put in it: make it with `dtype=float`, and draw with `uniform` "
    "in place of `integers`.",
    "pile-up": "many draws are exactly {}. Either a rejection records that in place of x, or "
    "leaves its slot in your array unfilled, or candidates are clipped to it{}. Reject a "
    "candidate that is out of bounds; do not move it.",
    "unfilled-slot": "the {} draw of every run is {}. Its slot in your array is left unfilled, or "
    "holds a fixed value in place of x: check where the loop's index starts and ends.",
    "recorded-twice": "`{}` and `{}` are always equal. One value is recorded twice, or assigned "
    "to both.",
    # A step as a whole
    "no-randomness": "no random numbers, or the same random numbers in every call. From a given x "
    "your step always does the same thing. Draw from the `rng` that it is given: do not make or "
    "seed a generator inside it, nor take the value of a density for a draw.",
    "ignores-state": "your draw takes no notice of x: the same random numbers give the same "
    "result from every state. Either x is never updated, so that each step sets out from one "
    "fixed starting point, or every candidate is accepted, with no test against the present x.",
    "one-way-step": "a step that goes one way only. Every move of `{}` is {}, so none can be "
    "undone. A random walk needs steps centred on 0, such as `rng.uniform(-1, 1)`; `rng.random()` "
    "is never negative.",
    "redrawn-outside": "candidates outside the support are drawn again. That makes the proposal "
    "lopsided near the edge, with no Hastings term to match. Count such a candidate as a "
    "rejection, and stay at x.",
    "wrong-for-some-moves": "your ratio is right for most moves, and wrong for some. For those, "
    "the density in your ratio is not the target's: look for a special case, such as an edge, an "
    "index or a neighbour.",
    "never-downhill": "no move downhill is ever accepted. Is u left out, a log ratio compared "
    "with a plain uniform, or a slice too high? A move to higher density always should be, and a "
    f"move to lower density sometimes. {ACCEPT}",
    "never-uphill": "no move uphill is ever accepted. Is the test the wrong way round, or the "
    "ratio upside down? A move to higher density always should be, and a move to lower density "
    f"sometimes. {ACCEPT}",
    # A step with no test that chooses between x and a candidate
    "always-accepts": "every candidate{} is accepted. Check that the test is there, that it "
    "compares `log(u)` with the log of the ratio, and that a rejection returns the old x. If so, "
    "the ratio is never below 1: its terms cancel, or a trajectory only loses energy. Steps that "
    "follow the gradient need the test too.",
    "gradient-sign": "the gradient has the wrong sign, so that each step drifts towards lower "
    "density.",
    "noise-mismatches-drift": "the noise has the wrong spread for the drift: its variance is "
    "{:.3g}, where the drift calls for {:.3g}. A step of c times the gradient of log f needs "
    "noise with sd √(2c).",
    "candidate-not-copied": "every candidate is accepted, and your step changes x in place. `y = "
    "x` makes no copy, so changing y changes x and a rejection undoes nothing. Write `y = "
    "x.copy()`.",
    "records-candidates": "your loop records every candidate, even one that its test then "
    "rejects. Record x, after the test.",
    "rejection-moves": "a rejection returns a new point. Your test is right, but after a "
    "rejection the chain must stay at x.",
    "untested-candidate": "the point that you move to is drawn after the test, so it is not the "
    "candidate that was tested. Draw y once, and use it in both places.",
    "no-uniform": "no random number decides which candidates are accepted. The test needs a fresh "
    f"uniform u, apart from any that made the candidate. {ACCEPT}",
    "retries-until-accepted": "rejections are not recorded as repeats. Your chain never stays "
    "where it is, because it tries again until a candidate is accepted. A rejection is a step "
    "too, and its draw is x.",
    # The ratio and the test of a Metropolis–Hastings step
    "hastings-missing": "the Hastings or Jacobian term is missing. You accept with probability "
    f"min(1, f(y)/f(x)), which suits only a symmetric proposal, and yours is not. {TERM} If it "
    "is there, its two halves cancel. If you meant a symmetric walk, see that it is centred on x.",
    "hastings-inverted": "the Hastings or Jacobian term is upside down. It is the way back over "
    f"the way there. {TERM}",
    "hastings-scaled": "the Hastings term is {:.3g} times what your proposal needs. Check the 1/2 "
    "and the variance in log q. In Hamiltonian Monte Carlo, the kinetic energy must match the law "
    "of the momentum.",
    "hastings-mismatched": "the Hastings term does not match the proposal. Check that log q has "
    "the law, centre and spread that the candidate is drawn with. In Hamiltonian Monte Carlo the "
    "term is the change in kinetic energy: it needs this step's own momentum at both ends, and a "
    "leapfrog with a half step at each end.",
    "ratio-upside-down": "the ratio is upside down, or a log density or energy has the wrong "
    f"sign. Your chain favours moves to lower density. {ACCEPT}",
    "test-reversed": "the test is the wrong way round: it accepts just when it should reject. "
    f"{ACCEPT}",
    "log-against-uniform": "a log ratio compared with a plain uniform, so that your chain climbs "
    "and then stalls. Compare `log(u)` with the log ratio, or u with the ratio.",
    "minus-log-uniform": "the acceptance test compares the log ratio with −log u, an exponential "
    f"number, which is never negative. So no move downhill is accepted. {ACCEPT}",
    "ratio-of-logs": "one log density is divided by the other. The log of a ratio is a "
    f"difference. {ACCEPT}",
    "densities-as-logs": "densities are subtracted as if they were log densities. Take their logs "
    f"first. {ACCEPT}",
    "test-ignores-state": "the test looks at f(y) alone: the chance of accepting y is the same "
    "from every x. It must compare f(y) with f(x), and not with a fixed or stale value. "
    f"{ACCEPT}",
    "test-ignores-candidate": "the test ignores the candidate: from one x, every y has the same "
    f"chance. Work out f at y, and compare it with f(x). {ACCEPT}",
    "wrong-test": "the acceptance test is wrong, though the ratio that goes into it is right. "
    "Your chance of accepting is a function of the ratio, but it is not min(1, ratio). Look for a "
    f"stray exp, log or abs, and see that u is uniform between 0 and 1. {ACCEPT}",
    "density-mixes-points": "the density in your ratio is not the target's, nor any one function "
    "of the point: it mixes x and y. See that log f(y) uses y alone, and log f(x) uses x alone. "
    "If this is Hamiltonian Monte Carlo, check the leapfrog's half steps and the kinetic energy.",
    "density-or-hastings": "your ratio is wrong. Either the density in your ratio is not the "
    "target's, or the Hastings term does not match the proposal. Print log f and log q at two "
    "points, and check each by hand. In Hamiltonian Monte Carlo they are the potential and the "
    "kinetic energy.",
    "or-density": "Or else the density in your ratio is not the target's, which can behave just "
    "so.",
    "density-cancels": "the density in your ratio is not the target's: it cancels, as f(x)/f(x) "
    "does. Work out f once at y and once at x.",
    "lost-factor": "a factor is lost from the log ratio. Either the density in your ratio is the "
    "target's to the power {:.3g}, or the Hastings term is {:.3g} times what your proposal needs. "
    "Check each 1/2 and each variance.",
    "sign-and-factor": "the log ratio has a wrong sign and a wrong factor. Either the ratio is "
    "upside down, or the Hastings term does not match the proposal, or both. In Hamiltonian Monte "
    "Carlo it is the energy at the start less that at the end, with a kinetic energy that suits "
    "the momentum's law.",
    "ratio-scaled": "the ratio is {:.3g} times what it should be. Is u uniform between 0 and 1, "
    "and does f(x) have the same constant as f(y)?",
    "random-ratio": "the ratio holds a random number, so the same move from x to y has a "
    "different chance each time. Look for a draw in place of a density, such as `rng.normal` or "
    "`rvs` for `pdf`, for data that are simulated afresh, or for a kinetic energy from another "
    "draw of the momentum.",
    "normal-for-uniform": "the u of the acceptance test is drawn from a normal law. Use "
    "`rng.random()`.",
    "density-power": "the density in your ratio is the target's to the power {:.3g}, so look in "
    "log f for a lost or extra factor, such as a 2 or a temperature, or a variance in place of an "
    "sd.",
    "not-plain-ratio": "your ratio is not f(y)/f(x), which is all that a symmetric proposal calls "
    "for: either the density in your ratio is not the target's, or a Hastings term is added that "
    "is not needed.",
    "ratio-misassembled": "the parts of the ratio are put together wrongly. You work out both f "
    "and q rightly, so check the brackets and signs: `a * b / c * d` multiplies by d, and `a + b "
    "- c + d` adds it.",
    "wrong-density": "the density in your ratio is not the target's. Check log f, term by term.",
    "irreversible-moves": "most of your moves cannot be undone, because their noise is uniform "
    "and lopsided. Was it meant to be centred on 0, or normal, as a momentum must be? "
    "`rng.random()` is never negative.",
    "reverse-never-accepted": "if a move can be accepted, then its reverse never is, whatever u "
    "is. Either a log ratio is compared with a plain uniform, or the test is the wrong way round. "
    f"{ACCEPT}",
    "uniform-range": "the u of the acceptance test starts from {:.3g}. It must be uniform between "
    "0 and 1.",
    "accepts-outside": "candidates outside the support are accepted. Give log f the value -inf "
    "there, and see that a NaN cannot pass your test.",
    "fixed-chance": "a move downhill is accepted with probability {:.3g}, whatever its ratio. Is "
    f"u a whole number, or compared with a constant? {ACCEPT}",
    "candidate-from-loop": "Your candidate comes from a loop: one that is drawn again near an "
    "edge is lopsided, and a slice or Gibbs draw needs no test at all.",
    "extra-term": "You do work out the right change in log f, so look for an extra term or "
    "factor. If this is Hamiltonian Monte Carlo, the leapfrog lacks a half step.",
    "term-by-term": "Check log f, term by term.",
    "not-reciprocal": "x and y are not treated alike: the ratios for a move and for its reverse "
    "are not reciprocals.",
    "brackets": "Look for missing brackets, as in `a + b - c + d`, or for a term or argument that "
    "differs between the top of the ratio and the bottom. In Hamiltonian Monte Carlo, check the "
    "leapfrog's half steps and the kinetic energy.",
    "either-part": "Either the Hastings term does not match the proposal, or log f differs "
    "between the top of the ratio and the bottom, or brackets are missing. In Hamiltonian Monte "
    "Carlo, each end needs the same potential and kinetic energy, and the leapfrog a half step at "
    "each end.",
    # A loop
    "drawn-once": "a random number is drawn once, outside the loop, and used in every step. Draw "
    "the {} afresh each time.",
    "proposes-from-rejected": "the next candidate is made from a rejected one. After a rejection, "
    "propose from x again.",
    "proposes-from-start": "every candidate is made from the starting point. Propose from the "
    "present x.",
    "records-earlier-state": "a rejection records an earlier state in place of the present x. "
    "Check the index, and that x itself is updated after a move.",
    "state-never-updated": "x is never updated. Each draw is one step from the starting point, "
    "whatever came between. Make each step from the newest state.",
    "drops-rare-rejections": "rejections are not recorded as repeats. They are rare here, but "
    "when one is forced your loop returns fewer draws. Record x once after every step, moved or "
    "not.",
    "records-one-array": "every draw of a run is its last state. Your list holds the same array "
    "again and again, which the loop then changes in place. Record `x.copy()`.",
    "stale-after-move": "a stale log f, or a stale part of it such as the prior. After a move, "
    "what your loop has stored is no longer that of x. Update all of it whenever you update x.",
    "stale-after-rejection": "a stale log f. After a rejection, the stored log f is no longer "
    "that of x. Update it only when you update x.",
    "overwrites-draw": "a later step changes an earlier draw. Either a move is written over the "
    "draw before it, or your list holds an array that the loop then changes in place. Record a "
    "copy of x, once.",
    "drops-rejections": f"rejections are not recorded as repeats. {RECORD_ONCE}",
    "records-twice": f"some steps record two draws. {RECORD_ONCE}",
    # A sweep
    "old-values": "Gibbs updates made from old values. Each coordinate must be drawn given the "
    "newest values of the others, including those drawn earlier in the same sweep.",
    "ignores-others": "`{}` is drawn on its own, with no regard to the others. Draw it from its "
    "conditional law given the newest values of the rest of x, not from its marginal or given a "
    "fixed value.",
    "ignores-coordinate": "the conditional law of `{}` is wrong: it ignores `{}`, on which it "
    "should depend.",
    "wrong-conditional": "the conditional law of `{}` is wrong.",
    "update-loses-target": "the conditional law of `{}` is wrong: its update does not keep the "
    "target.",
    "untested-update": "every candidate is accepted in the update of `{}`, which is a step from "
    "its old value. That needs a test, and the old value after a rejection.",
    "old-values-in-ratio": "a ratio uses old values of the other coordinates. It needs their "
    "newest values.",
    "stale-in-sweep": "a stale log f. The ratio compares the candidate with the state at the "
    "start of the sweep. Work out log f(x) again after each coordinate changes.",
    "joint-ratio": "each coordinate is accepted on its own, but by a ratio that holds the others' "
    "candidates too. Compare two states that differ in this coordinate alone.",
    "wrong-spin-update": "the conditional law of a spin is wrong: given the others, its update "
    "has the wrong chance. Check the change in log f or energy that a flip makes: which "
    "neighbours are added up, the edges and the field. Then check how that becomes a probability.",
    "wrong-block": "the joint conditional law of {} has the wrong {}.",
    # The law of a direct draw or a Gibbs update
    "variance-for-sd": "a variance given where a standard deviation is wanted. `rng.normal(mean, "
    "sd)` takes the standard deviation, so take the square root of a variance first.",
    "sd-for-variance": "a standard deviation given where a variance is wanted, or one square root "
    "too many.",
    "rate-for-scale": "a rate given where a scale is wanted, or the reverse. NumPy's `gamma` and "
    "`exponential` take the scale, which is 1 / rate.",
    "precision-for-sd": "a precision given where a standard deviation is wanted. The sd is 1 / "
    "√precision.",
    "wrong-law": "{} has the wrong {}.",
    "out-by-one": "{} is out by one.",
    "swapped": "They are swapped.",
    "reciprocal": "{} is the reciprocal of what it should be. If a precision is gamma, then the "
    "variance is inverse gamma: 1 over a gamma draw.",
    "wrong-power": "{} is the {} of what it should be. Is it a variance, or a standard deviation?",
    "wrong-family": "{} is of the wrong family: {}, where it should be {}.",
    "uniform-or-normal": "`rng.random()` and `rand` are uniform; `rng.normal()` and `randn` are "
    "normal.",
    "wrong-range": "{} has the right formula, but the wrong range. Check where it is cut off.",
    "wrong-form": "{} has the wrong form or parameters.",
    "not-inverse-cdf": "the formula that turns your uniform into x is not the inverse of the "
    "target's distribution function. Integrate the normalised density to get F, and solve u = "
    "F(x) for x.",
    "wrong-formula": "the formula that turns your random numbers into x is wrong. Nothing is "
    "rejected, so it alone makes the law: check it term by term.",
    "wrong-covariance": "your normal draws have the wrong covariance.",
    "covariance-for-root": "They are multiplied by the covariance matrix, where its square root "
    "is wanted. Use its Cholesky factor.",
    "root-transposed": "The Cholesky factor is the wrong way round: `L @ z` for a column, `z @ "
    "L.T` for rows.",
    "root-entrywise": "Its root is taken entry by entry, which is not a matrix's. Use its "
    "Cholesky factor.",
    "uncorrelated": "They are uncorrelated, as when each is drawn on its own, or a factor is not "
    "transposed.",
    "wrong-centre": "your normal draws have the wrong centre.",
    # A rejection sampler
    "low-envelope": "an envelope that is too low. Where it passes below f every candidate is "
    "kept, and the draws there are still too few. Raise it until it covers f everywhere.",
    "envelope-missing": "h is missing from the test, so the draws follow h(x)·f(x). The envelope "
    f"is c·h(x). {KEEP}",
    "envelope-multiplied": f"the test multiplies f by h, where it should divide. {KEEP}",
    "envelope-over-density": f"the ratio is upside down: it is f over the envelope. {KEEP}",
    "keeps-above": f"the test is the wrong way round: it keeps the points that lie above f. {KEEP}",
    "log-against-height": "a log ratio compared with a plain uniform. Compare `log(u)` with the "
    "log ratio.",
    "keeps-all": "every candidate is kept in the end, so your draws follow h. Is the envelope far "
    f"too low, or the candidate not drawn again after a rejection? {KEEP}",
    "no-height": "no random number decides which candidates are kept. Each one needs a uniform "
    f"of its own for its height, apart from the one that makes x. {KEEP}",
    "height-decides-nothing": "the ratio in your test is never between 0 and 1, so u decides "
    "nothing. Is one log density divided by the other, or a log compared with a plain number? "
    f"{KEEP}",
    "returns-height": "your function returns the point's height. The draw is its position, x.",
    "height-reused": "after a rejection, the same u is used again. Draw both x and u afresh for "
    "each candidate.",
    "wrong-density-in-test": "the density in your test is not the target's. Check f, term by term.",
    "wrong-height": "the height that f is compared with is wrong: it should be uniform from 0 to "
    "c·h(x). You work out f rightly, so either the h in your test is not the density of your "
    "candidates, or u is not uniform between 0 and 1.",
    "envelope-power": "the h in your test is not the density of your candidates, but that to the "
    "power {:.3g}. Is a rate taken for a scale, or a variance for a standard deviation?",
    "density-or-flat-envelope": "your candidates are uniform, and the chance of keeping x is not "
    "in proportion to f(x). Either the density in your test is not the target's, or the h in your "
    "test is not flat.",
    "or-returns-height": "Or your function returns the height of the point in place of its "
    "position.",
    "density-or-envelope": "the ratio in your test is not f(x) / h(x) times a constant. Either "
    "the density in your test is not the target's, or the h in your test is not the density of "
    "your candidates. Print each at two points, and check them by hand.",
    "tests-another-point": "the chance of keeping x does not depend on x. The point that you test "
    "must be the one that you return, and the test must use f there.",
    "returns-density": "your function returns the density at the point. The draw is its position, "
    "x.",
    "height-not-uniform": "the point's height is not uniform from 0. Use `rng.random()` for u.",
    "keeps-outside": "f is not 0 outside the support, so candidates out there are kept.",
    # R-hat, besides the formulas in _rhat_slips.py
    "w-factor": "the factor of W in V is {:.4g} {}. It should be (n − 1)/n.",
    "b-factor": "the term in B is {:.4g} times what it should be beside W, {}. Check the factors "
    "of n and m in each: B/n is just the variance of the chain means, and W the mean of the "
    "chains' variances.",
    "variance-power": "{} enters to the power {:g}. It must be a variance: look for a stray "
    "square or root.",
    "wrong-w": "W is not the mean of the chains' variances. Your result is right when they are "
    "all equal, and wrong when they differ.",
    "unused-draws": "some draws are never used: changing {} changes nothing. Check your ranges "
    "and slices.",
    "wrong-mean": "a wrong mean is taken off. Your result changes when 10 is added to every draw, "
    "and it should not. W needs each chain's own mean, and B the mean of the chain means.",
    "chain-order": "your result changes when the chains are put in another order. Either "
    "different chains are joined before the split, or they are not all treated alike.",
    "wrong-units": "a square is missing, or a root is astray. Your result changes when every draw "
    "is multiplied by 10, and it should not: V and W must both be variances.",
    # ESS and MCSE
    "fixed-last-lag": "the sum stops after lag {}, however slow the chain. Add lags until ρ has "
    "died away.",
    "one-signed-sum": "the sum takes {}, even at far lags. Those are noise, which then piles up "
    "and cannot cancel. Stop once ρ has died away, as at its first negative value.",
    "first-lag-only": "only lag 1 is used, as if the sum stops after lag 1 and the rest fall "
    "geometrically. Few chains are so simple: add the autocorrelations themselves until they have "
    "died away.",
    "short-batches": "the batches of {} draws are too short: neighbouring ones are still "
    "correlated.",
    "few-batches": "there are too few batches, so that their variance is mostly noise.",
    "far-lags": "the sum runs over all lags, or far too many. Those are noise, so your result is "
    "erratic even for independent draws. Stop once ρ has died away.",
    "includes-lag-0": "the sum includes lag 0, whose autocorrelation is 1. In 1 + 2Σρ it starts "
    "at lag 1.",
    "missing-2": "the 2 is missing from 1 + 2Σρ.",
    "all-lags": "the sum runs over all lags. The far ones are noise, and together they cancel the "
    "rest. Stop once ρ has died away.",
    "uncentred": "the mean is not taken off the draws before their autocorrelations are worked "
    "out.",
    "autocovariances": "autocovariances are added, or divided by the wrong thing, so the scale of "
    "the draws changes the autocorrelation time. Divide each by the variance, to make it an "
    "autocorrelation.",
    "time-scaled": "a wrong factor. The autocorrelation time that your result implies is always "
    "about {:.2g} times the right one: check n, and any constant in the last line.",
    "sum-subtracted": "the sum is subtracted. It is 1 + 2Σρ.",
    "wrong-weights": "the sum has wrong weights. It comes to about {:.2g} + {:.2g}Σρ, in place of "
    "1 + 2Σρ.",
    "lags-twice": "Each lag counts twice: look for a 2 too many, or for pairs of lags that "
    "overlap.",
    "ignores-autocorrelation": "the autocorrelation is ignored: the draws are treated as "
    "independent.",
    "lag-0-for-1": "the sum includes lag 0, and the 1 is missing from 1 + 2Σρ.",
    "missing-1": "the 1 is missing from 1 + 2Σρ.",
    "stops-at-lag-1": "the sum stops after lag 1. Add lags until ρ has died away.",
    "stops-at-lag-2": "the sum stops after lag 2. Add lags until ρ has died away.",
    "skips-lag-1": "the sum skips lag 1.",
    "squared-autocorrelations": "the autocorrelations are squared before they are added.",
    "time-doubled": "the autocorrelation time is doubled: look for a 2 too many.",
    "time-halved": "the autocorrelation time is halved: it is 1 + 2Σρ, not ½ + Σρ.",
    "time-for-ess": "this is the autocorrelation time τ. ESS is n/τ.",
    "ess-per-draw": "this is ESS per draw. The factor n is lost from n/τ.",
    "n-times-time": "n is multiplied by the autocorrelation time τ. ESS is n/τ.",
    "variance-of-mean": "this is the variance of the mean. Take its square root.",
    "sd-over-ess": "the sd is divided by ESS. Divide it by √ESS.",
    "variance-over-root-ess": "the variance is used in place of the sd.",
    # A number
    "rounding": "rounding. Your answer is right as far as it goes, so give more digits.",
    "percentage": "a percentage where a fraction is wanted. Divide by 100.",
}
