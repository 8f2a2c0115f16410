"""fypy's frame projection (PROJ) pricers, from the checkout that LEVY_FYPY names."""
import os
import sys
from functools import partial
from itertools import groupby

if not os.environ.get("LEVY_FYPY"):
    raise ImportError("LEVY_FYPY names no checkout")
sys.path.insert(0, os.environ["LEVY_FYPY"])

import numpy as np
from fypy.fit.Calibrator import Calibrator
from fypy.fit.Minimizer import LeastSquares
from fypy.fit.Targets import Targets
from fypy.model.levy.NIG import NIG
from fypy.pricing.fourier.ProjAsianPricer import ProjArithmeticAsianPricer
from fypy.pricing.fourier.ProjBarrierPricer import ProjBarrierPricer
from fypy.pricing.fourier.ProjEuropeanPricer import ProjEuropeanPricer
from fypy.termstructures.EquityForward import EquityForward

NAME, VERSION = "fypy", "from LEVY_FYPY"

SIZES = [2**power for power in range(5, 16)]
# Half-widths of the grid, in fypy's measure of the return's spread.
WIDTHS = [8, 6, 10, 4, 12]
# Its own starting point is the model that made the quotes. This one is near it.
START = np.array([12.0, -3.0, 0.4])


def model_of(job):
    model = job.model
    forward = EquityForward.from_rates(job.trades[0]["S"], model["r"], model["q"])
    return NIG(forward, forward.discountCurve, model["alpha"], model["beta"], model["delta"])


def slices_of(job):
    """The expiry, strikes and types of each run of trades with one expiry."""
    runs = [(expiry, list(trades)) for expiry, trades in groupby(job.trades, lambda trade: trade["T"])]
    return [
        (expiry, np.array([float(t["K"]) for t in trades]), np.array([t.get("type") != "put" for t in trades]))
        for expiry, trades in runs
    ]


def vanillas(job, **grid):
    pricer, slices = ProjEuropeanPricer(model_of(job), **grid), slices_of(job)
    return lambda: np.concatenate([pricer.price_strikes(*each) for each in slices])


def fit(job, **grid):
    pricer, slices = ProjEuropeanPricer(model_of(job), **grid), slices_of(job)
    prices = lambda: np.concatenate([pricer.price_strikes(*each) for each in slices])
    calibrator = Calibrator(pricer.get_model(), LeastSquares(max_nfev=40, ftol=1e-6, xtol=1e-6, gtol=1e-8))
    calibrator.set_initial_guess(START).add_objective("quotes", Targets(np.array(job.references), prices))

    def fitted_prices():
        calibrator.calibrate()
        return prices()

    return fitted_prices


def barriers(job, **grid):
    pricer, count = ProjBarrierPricer(model_of(job), **grid), job.options["monitoring"]
    return lambda: [pricer.price(t["T"], count, t["B"], True, 0, float(t["K"]), True) for t in job.trades]


def asians(job, **grid):
    pricer, [(expiry, strikes, calls)] = ProjArithmeticAsianPricer(model_of(job), **grid), slices_of(job)
    return lambda: pricer.price_strikes(expiry, job.options["monitoring"], strikes, calls)


def pricer_for(job):
    """The builder, and the orders of spline that it takes."""
    if "alpha" not in job.model:
        return None, []
    if job.contract in ("VANILLA.CALL", "CALIBRATE") and not job.options:
        return fit if job.contract == "CALIBRATE" else vanillas, [3, 1]
    if job.contract == "DOC" and "monitoring" in job.options:
        return barriers, [1]
    # Its average always counts today's price in.
    if job.contract == "ASIAN.FIXED" and job.options.get("past") == 1:
        return asians, [3]
    return None, []


def ladders(job):
    build, orders = pricer_for(job)
    return [
        [(f"PROJ, {size} points", partial(build, job, N=size, L=width, order=order)) for size in SIZES]
        for order in orders
        for width in WIDTHS
    ]
