"""The algorithms of the MCMC Workbook. They need NumPy alone."""

from ._aliases import keep_old_paths
from ._util.warning import SamplingWarning
from .changepoint.evidence import change_evidence
from .changepoint.posterior import changepoint_exact
from .changepoint.sampler import changepoint_gibbs
from .diagnostics.ess import autocorrelation, ess, mcse
from .diagnostics.raftery_lewis import raftery_lewis
from .diagnostics.rhat import rhat, running_rhat, variance_parts
from .diagnostics.summary import Summary, summary
from .direct.adaptive_rejection import adaptive_rejection
from .direct.envelopes import Envelope, FlatEnvelope, ScaledEnvelope, TangentEnvelope
from .direct.monte_carlo import estimate_mean, importance_sample, running_estimate
from .direct.rejection import RejectionRun, rejection_sample
from .finite.kernel import metropolis_kernel
from .finite.markov import MarkovChain
from .fitting.comparison import compare, loo
from .fitting.constraints import covariance, ordered, simplex
from .fitting.fit import Fit
from .fitting.sampling import sample
from .proposals import broken
from .proposals.accept_reject import AcceptReject
from .proposals.base import Proposal
from .proposals.centred import Autoregressive, Centred, Langevin
from .proposals.discrete import IntegerWalk, MatrixProposal
from .proposals.independence import Independent
from .proposals.mixtures import KernelMixture, ProposalMixture
from .proposals.one_coordinate import OneCoordinate
from .proposals.walks import CorrelatedWalk, NormalWalk, StudentWalk, UniformWalk
from .samplers.counting import Counted
from .samplers.gibbs import gibbs_sample
from .samplers.gibbs_run import GibbsRun
from .samplers.metropolis import Chain, metropolis_hastings
from .samplers.several_chains import Chains, run_chains
from .samplers.tuning import tune

__all__ = [
    "AcceptReject",
    "Autoregressive",
    "Centred",
    "Chain",
    "Chains",
    "CorrelatedWalk",
    "Counted",
    "Envelope",
    "Fit",
    "FlatEnvelope",
    "GibbsRun",
    "Independent",
    "IntegerWalk",
    "KernelMixture",
    "Langevin",
    "MarkovChain",
    "MatrixProposal",
    "NormalWalk",
    "OneCoordinate",
    "Proposal",
    "ProposalMixture",
    "RejectionRun",
    "SamplingWarning",
    "ScaledEnvelope",
    "StudentWalk",
    "Summary",
    "TangentEnvelope",
    "UniformWalk",
    "adaptive_rejection",
    "autocorrelation",
    "broken",
    "change_evidence",
    "changepoint_exact",
    "changepoint_gibbs",
    "compare",
    "covariance",
    "ess",
    "estimate_mean",
    "gibbs_sample",
    "importance_sample",
    "loo",
    "mcse",
    "metropolis_hastings",
    "metropolis_kernel",
    "ordered",
    "raftery_lewis",
    "rejection_sample",
    "rhat",
    "run_chains",
    "running_estimate",
    "running_rhat",
    "sample",
    "simplex",
    "summary",
    "tune",
    "variance_parts",
]

keep_old_paths(__name__)
