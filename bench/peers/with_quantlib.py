"""QuantLib's engines, through its Python bindings."""
from functools import partial

import QuantLib as ql

NAME, VERSION = "QuantLib", ql.__version__
# Its users keep instruments from one recalculation to the next, so that is timed too.
KEEPS_OBJECTS = True

TODAY = ql.Date(2, 1, 2024)
ql.Settings.instance().evaluationDate = TODAY
# Weeks and quarters are then whole days.
YEAR, DAY_COUNT = 364, ql.Actual364()

# Bates's model is Merton's when its variance stands still. The bindings have no engine for Merton's own process.
STILL_VARIANCE = 1e-4


def date(years):
    return TODAY + round(years * YEAR)


def dates(trade, count):
    return [date(trade["T"] * (i + 1) / count) for i in range(count)]


def process_of(model, spot):
    rate, dividend = (ql.YieldTermStructureHandle(ql.FlatForward(TODAY, model[name], DAY_COUNT)) for name in "rq")
    quote, sigma = ql.QuoteHandle(spot), model["sigma"]
    if model["family"] == "VG":
        return ql.VarianceGammaProcess(quote, dividend, rate, sigma, model["kappa"], model["mu"])
    if model["family"] == "MERTON":
        jumps = model["lambda"], model["jumpMean"], model["jumpVol"]
        return ql.BatesProcess(rate, dividend, quote, sigma**2, 1, sigma**2, STILL_VARIANCE, 0, *jumps)
    volatility = ql.BlackVolTermStructureHandle(ql.BlackConstantVol(TODAY, ql.NullCalendar(), sigma, DAY_COUNT))
    return ql.BlackScholesMertonProcess(quote, dividend, rate, volatility)


def instrument_maker(job):
    """The job's trades have one expiry, so they share their dates and their exercise."""
    first, options = job.trades[0], job.options
    kind = ql.Option.Put if job.contract == "VANILLA.PUT" else ql.Option.Call
    if "exercise" not in options:
        exercise = ql.EuropeanExercise(date(first["T"]))
    elif options["exercise"] == "american":
        exercise = ql.AmericanExercise(TODAY, date(first["T"]))
    else:
        exercise = ql.BermudanExercise(dates(first, options["exercise"]))
    if job.contract == "DOC":
        make = lambda trade, payoff: ql.BarrierOption(ql.Barrier.DownOut, trade["B"], 0, payoff, exercise)
    elif job.contract == "DOUBLEBARRIER":
        corridor = ql.DoubleBarrier.KnockOut, first["lower"], first["upper"], 0
        make = lambda _, payoff: ql.DoubleBarrierOption(*corridor, payoff, exercise)
    elif job.contract == "LOOKBACK.FIXED":
        make = lambda trade, payoff: ql.ContinuousFixedLookbackOption(trade["S"], payoff, exercise)
    elif job.contract == "ASIAN.FIXED":
        mean = (ql.Average.Geometric, 1.0) if "mean" in options else (ql.Average.Arithmetic, 0.0)
        fixings = ql.DateVector(dates(first, options["monitoring"]))
        make = lambda _, payoff: ql.DiscreteAveragingAsianOption(*mean, 0, fixings, payoff, exercise)
    else:
        make = lambda _, payoff: ql.VanillaOption(payoff, exercise)
    return lambda trade: make(trade, ql.PlainVanillaPayoff(kind, trade["K"]))


def build(job, make_engine):
    spot = ql.SimpleQuote(job.trades[0]["S"])
    engine = make_engine(process_of(job.model, spot))
    instruments = list(map(instrument_maker(job), job.trades))
    for instrument in instruments:
        instrument.setPricingEngine(engine)

    def price():
        # An instrument prices itself again only when a quote has moved.
        spot.setValue(spot.value() + 1e-13)
        if isinstance(engine, ql.FFTVarianceGammaEngine):
            engine.precalculate(instruments)
        return [instrument.NPV() for instrument in instruments]

    return price


def ladder(label, make_engine, settings):
    return [(label.format(*each), lambda process, each=each: make_engine(process, *each)) for each in settings]


def doubling(first, count):
    """Sizes that double in every two steps."""
    return [round(first * 2 ** (step / 2)) for step in range(count)]


def american_engines():
    schemes = ql.QdFpAmericanEngine
    named = [("fast", schemes.fastScheme()), ("accurate", schemes.accurateScheme())]
    sizes = [(7, 2, 7, 27), (9, 3, 7, 27), (11, 4, 8, 31), (15, 5, 10, 41), (25, 8, 13, 61)]
    legendre = lambda process, *size: schemes(process, ql.QdFpLegendreScheme(*size))
    return [
        ladder("QdFp, {}", lambda process, _, scheme: schemes(process, scheme), named),
        ladder("QdFp, {} nodes", legendre, sizes),
    ]


def sobol_asian(process, paths):
    return ql.MCDiscreteArithmeticAPEngine(
        process, "lowdiscrepancy", brownianBridge=True, controlVariate=True, requiredSamples=paths
    )


def black_scholes_engines(job):
    exercise, monitoring = job.options.get("exercise"), job.options.get("monitoring")
    if exercise == "american":
        return american_engines()
    if exercise:
        grids = [[(size // share, size) for size in doubling(100, 14)] for share in (4, 2, 1)]
        return [ladder("FD, {} × {}", ql.FdBlackScholesVanillaEngine, each) for each in grids]
    if job.contract == "ASIAN.FIXED" and "mean" in job.options:
        return [[("closed form", ql.AnalyticDiscreteGeometricAveragePriceAsianEngine)]]
    if job.contract == "ASIAN.FIXED":
        # Its finite differences take seconds to reach 1e-3.
        return [ladder("Sobol, {} paths", sobol_asian, [(2**power - 1,) for power in range(10, 23)])]
    if job.contract == "DOUBLEBARRIER":
        return [ladder("series of {}", ql.AnalyticDoubleBarrierEngine, [(terms,) for terms in range(1, 6)])]
    engine = {
        "VANILLA.CALL": ql.AnalyticEuropeanEngine,
        "DOC": ql.AnalyticBarrierEngine,
        "LOOKBACK.FIXED": ql.AnalyticContinuousFixedLookbackEngine,
    }.get(job.contract)
    return [[("closed form", engine)]] if engine and not monitoring else []


def engines(job):
    family = job.model["family"]
    if family == "BS":
        return black_scholes_engines(job)
    if job.contract != "VANILLA.CALL" or job.options:
        return []
    if family == "VG":
        spacings = [(1 / size,) for size in doubling(100, 12)]
        return [[("integral", ql.VarianceGammaEngine)], ladder("FFT, step {:.1e}", ql.FFTVarianceGammaEngine, spacings)]
    if family == "MERTON":
        bates = lambda process, nodes: ql.BatesEngine(ql.BatesModel(process), nodes)
        return [ladder("Bates, {} nodes", bates, [(nodes,) for nodes in doubling(8, 10)])]
    return []


def ladders(job):
    return [[(label, partial(build, job, make)) for label, make in each] for each in engines(job)]
