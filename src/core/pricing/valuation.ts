import { unitOf } from "../contracts/contract.js";
import { unlessHit } from "../contracts/hits.js";
import { fairStrike } from "../contracts/variance.js";
import type { Context, Estimate } from "../engines/engine.js";
import { marketOf } from "../market/of-model.js";
import type { Store } from "../store.js";
import { accepted, withTriedOffer } from "./accuracy.js";
import { boundsOf } from "./bounds.js";
import { Buckets } from "./buckets.js";
import { Greeks } from "./greeks.js";
import type { Output, PriceJob } from "./job.js";
import { expectedLife } from "./life.js";
import { type DeterministicMethod, routerOf, toleranceOf } from "./methods.js";
import { bucketIn, isOfTerms, levelIn } from "./outputs.js";
import type { Pricer, Router } from "./pricer.js";
import { hitProbability } from "./probability.js";
import { isSettled, settledValue, termMovedBy } from "./term-outputs.js";

const CHANCE_TOLERANCE = 1e-5;

/** The outputs of one trade. Each is computed as if it had been asked for alone. */
export class Valuation {
  private readonly context: Context;
  private readonly route: Router;
  private readonly pricer: Pricer;
  private readonly unit: number;
  private estimate: Estimate | undefined;
  private byBucket: Buckets | undefined;
  private slopes: Greeks | undefined;

  constructor(
    private readonly job: PriceJob,
    private readonly method: DeterministicMethod,
    store: Store,
  ) {
    this.context = { market: marketOf(job.model), spot: job.spot, store };
    this.route = routerOf(method, job.states);
    this.pricer = this.route(this.context, job.contract);
    this.unit = unitOf(job.contract, job.spot);
  }

  output(name: Output): number | string {
    try {
      return this.compute(name);
    } catch (error) {
      const { job, method, context } = this;
      throw withTriedOffer(error, (tolerance) =>
        new Valuation({ ...job, tolerance }, method, context.store).compute(name),
      );
    }
  }

  private compute(name: Output): number | string {
    const { job, method } = this;
    if (isOfTerms(name)) return this.ofTerms(name);
    switch (name) {
      case "price":
        // The chain's accuracy is set by its states, so it is held to a tolerance only if one is given.
        if (method !== "chain" || job.tolerance === undefined) return this.accept(this.price());
        return this.accept({ value: this.price().value, error: this.error() });
      case "primary":
        return Math.max(0, this.accept(this.pricer.primary!(this.allowed(method))));
      case "fair":
        return fairStrike(job.contract, this.context.market, this.accept(this.price()));
      case "life":
        return this.life();
      case "error":
        return this.error();
      case "method":
        // A method that does not apply is not named as if it did.
        this.price();
        return job.method;
      case "delta":
      case "gamma":
      case "vega":
      case "theta":
      case "blackVega":
      case "vanna":
      case "volga":
      case "cashDelta":
      case "cashGamma":
        return this.greeks()[name]();
      case "rho":
        return this.greeks().toParameter("r", name);
      default: {
        const bucket = bucketIn(name);
        if (bucket) return this.buckets().value(bucket.risk, bucket.index);
        return this.greeks().toParameter(name.slice(2), name);
      }
    }
  }

  private buckets(): Buckets {
    const greeks = this.greeks();
    return (this.byBucket ??= new Buckets(this.job, this.context, {
      delta: () => greeks.delta(),
      vega: () => greeks.vega(),
      slopesIn: (market) => greeks.slopesIn(market),
    }));
  }

  private ofTerms(name: Output): number {
    const { job } = this;
    if (isSettled(job, name)) return settledValue(job, name);
    if (name === "probability") return this.probability();
    const [key, gain] = termMovedBy(job, levelIn(name)!)!;
    return gain * this.greeks().toLevel(key, name);
  }

  /** It is held to the tolerance of a touch on the same barrier. */
  private probability(): number {
    const { job, context, route, method } = this;
    const [{ contract: touch }] = unlessHit(job.contract, job.spot)!;
    const tolerance = job.tolerance ?? Math.max(CHANCE_TOLERANCE, toleranceOf(method, touch, context.market));
    return accepted(
      "probability",
      hitProbability(context, route, job.contract, tolerance),
      tolerance,
      (error) => error,
    );
  }

  /** The tolerance is a fraction of T. */
  private life(): number {
    const { contract, tolerance = CHANCE_TOLERANCE } = this.job;
    const life = expectedLife(this.context, this.route, contract, tolerance);
    return accepted("life", life, tolerance * contract.expiry, (error) => error / contract.expiry);
  }

  private greeks(): Greeks {
    const { job, context, route, pricer, method } = this;
    return (this.slopes ??= new Greeks(job, context, route, pricer, toleranceOf(method, job.contract, context.market)));
  }

  private allowed(method: DeterministicMethod): number {
    return this.unit * (this.job.tolerance ?? toleranceOf(method, this.job.contract, this.context.market));
  }

  private accept(estimate: Estimate): number {
    return accepted("price", estimate, this.allowed(this.method), (error) => error / this.unit);
  }

  /** Within its bounds, but not yet held to its tolerance. */
  price(): Estimate {
    return (this.estimate ??= this.withLastResort(this.bounded(this.method, this.pricer)));
  }

  /** A tolerance under the default is refused sooner, with one that would pass. */
  private withLastResort(first: Estimate): Estimate {
    const { method, context, job } = this;
    if (method !== "exact" || first.error <= this.allowed(method)) return first;
    if (job.tolerance !== undefined && job.tolerance < toleranceOf(method, job.contract, context.market)) return first;
    const second = this.bounded(method, this.route({ ...context, isLastResort: true }, job.contract));
    return second.error < first.error || isNaN(first.error) ? second : first;
  }

  /** A true price outside its bounds is wrong by at least that much. An approximation is simply held to them. */
  private bounded(method: DeterministicMethod, pricer: Pricer): Estimate {
    const allowed = this.allowed(method);
    const { value, error } = pricer.value(0, allowed);
    const { lower, upper } = boundsOf(this.context, this.job.contract, allowed);
    const held = Math.max(lower, Math.min(upper, value));
    return {
      value: Number.isFinite(value) ? held : NaN,
      error: method === "exact" ? Math.max(error, Math.abs(held - value)) : error,
    };
  }

  private error(): number {
    const own = this.price();
    const exact =
      this.method === "exact" ? own : this.bounded("exact", routerOf("exact")(this.context, this.job.contract));
    return accepted("error", { value: Math.abs(own.value - exact.value) + exact.error, error: 0 }, 0);
  }
}
