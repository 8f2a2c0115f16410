"""A baseline for dated contracts under NIG that neither library has: the cosine (COS) method, written on NumPy.

A value on [a, b] is held as its cosine coefficients. One date's step multiplies them by the characteristic function,
and cutting the result to an interval is a Toeplitz plus a Hankel product, done by FFT.
"""
from functools import partial

import numpy as np
from numpy.fft import fft, ifft

NAME, VERSION = "NumPy", np.__version__

SIZES = [size * 2**power for power in range(5, 14) for size in (2, 3)]
# How far the interval reaches beyond where the contract lives, in log price.
MARGINS = [1.0, 0.7, 0.5, 0.35, 1.4, 2.0]
NEWTON_STEPS = 3


def exponent(model, u):
    """ln E exp(iuX) over a year."""
    root = lambda beta: model["delta"] * np.sqrt(model["alpha"] ** 2 - beta**2)
    beta = model["beta"]
    return 1j * u * (model["r"] - model["q"] + root(beta + 1) - root(beta)) + root(beta) - root(beta + 1j * u)


class Cosines:
    def __init__(self, model, years, low, high, size):
        self.low, self.width, self.size = low, high - low, size
        self.u = np.arange(size) * np.pi / self.width
        self.step = np.exp(years * (exponent(model, self.u) - model["r"]))
        self.step[0] /= 2

    def waves(self, x):
        return np.exp(1j * self.u * (x - self.low))

    def gain(self, start, end):
        """The coefficients of e^x − 1 between two points."""
        first, last = self.waves(start), self.waves(end)
        stock = ((np.exp(end) * last - np.exp(start) * first) / (1 + 1j * self.u)).real
        cash = np.concatenate([[end - start], (last - first).imag[1:] / self.u[1:]])
        return 2 / self.width * (stock - cash)

    def cutter(self, start, end):
        """From stepped coefficients to those of the value between two points."""
        size, turns = self.size, 1j * np.pi / self.width * np.arange(1, 2 * self.size)
        means = (np.exp(turns * (end - self.low)) - np.exp(turns * (start - self.low))) / turns
        means = np.concatenate([[end - start], means]) / self.width
        toeplitz = fft(np.concatenate([means[:size].conj(), [0], means[size - 1 : 0 : -1]]))
        hankel = 2 * size * ifft(means)

        def cut(stepped):
            spectrum = fft(stepped, 2 * size)
            # Only the real part is wanted, so the Hankel product may be conjugated.
            return ifft(toeplitz * spectrum + (hankel * spectrum).conj())[:size].real

        return cut

    def value(self, coefficients, x):
        return (self.step * coefficients @ self.waves(x)).real


def knock_out_call(job, trade, size, margin):
    count, strike = job.options["monitoring"], trade["K"]
    lower = np.log(trade.get("lower", trade.get("B")) / strike)
    upper = np.log(trade["upper"] / strike) if "upper" in trade else 2 * margin
    high = upper + margin / 2 if "upper" in trade else upper
    grid = Cosines(job.model, trade["T"] / count, lower - margin / 2, high, size)
    coefficients, cut = grid.gain(max(lower, 0), upper), grid.cutter(lower, upper)
    for _ in range(count - 1):
        coefficients = cut(grid.step * coefficients)
    return strike * grid.value(coefficients, np.log(trade["S"] / strike))


def bermudan_put(job, trade, size, margin):
    count, strike = job.options["exercise"], trade["K"]
    grid = Cosines(job.model, trade["T"] / count, -margin, margin, size)
    coefficients, boundary = -grid.gain(-margin, 0), -0.05
    for date in range(count - 1):
        stepped = grid.step * coefficients
        # Newton's method starts from the last date's boundary, which at first is far off.
        for _ in range(NEWTON_STEPS * (3 if date < 2 else 1)):
            terms = stepped * grid.waves(boundary)
            boundary -= (terms.real.sum() + np.expm1(boundary)) / (np.exp(boundary) - grid.u @ terms.imag)
        coefficients = grid.cutter(boundary, margin)(stepped) - grid.gain(-margin, boundary)
    return strike * grid.value(coefficients, np.log(trade["S"] / strike))


def floating_lookback_put(job, trade, size, margin):
    """Spitzer's identity: n E exp(max over n dates) = the sum over k of E exp(X⁺ at date k) E exp(max over n − k)."""
    count, model, expiry = job.options["monitoring"], job.model, trade["T"]
    grid = Cosines(model, 0, -margin, margin, size)
    years = expiry / count
    growth, terms = np.exp(years * exponent(model, grid.u)), -grid.step * grid.gain(-margin, 0) * grid.waves(0)
    positive_parts, maxima = np.empty(count), np.ones(count + 1)
    for k in range(count):
        terms *= growth
        positive_parts[k] = terms.real.sum() + np.exp((k + 1) * years * (model["r"] - model["q"]))
    for n in range(1, count + 1):
        maxima[n] = positive_parts[:n] @ maxima[n - 1 :: -1] / n
    return trade["S"] * (np.exp(-model["r"] * expiry) * maxima[count] - np.exp(-model["q"] * expiry))


def pricer_for(job):
    if "alpha" not in job.model:
        return None
    if job.contract == "VANILLA.PUT" and isinstance(job.options.get("exercise"), int):
        return bermudan_put
    pricers = {"DOC": knock_out_call, "DOUBLEBARRIER": knock_out_call, "LOOKBACK.FLOATING": floating_lookback_put}
    return pricers.get(job.contract) if "monitoring" in job.options else None


def build(price, job, size, margin):
    return lambda: [price(job, trade, size, margin) for trade in job.trades]


def ladders(job):
    price = pricer_for(job)
    if not price:
        return []
    return [[(f"COS, {size} terms", partial(build, price, job, size, margin)) for size in SIZES] for margin in MARGINS]
