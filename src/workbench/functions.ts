import { BooleanNumber, ICommandService, type Injector } from "@univerjs/core";
import {
  AstTreeBuilder,
  AsyncObject,
  BaseFunction,
  FunctionType,
  IDescriptionService,
  IFunctionService,
  RemoveDefinedNameMutation,
  SetDefinedNameMutation,
  SetFormulaCalculationStopMutation,
  SetTriggerFormulaCalculationStartMutation,
  type BaseValueObject,
  type IFunctionInfo,
} from "@univerjs/engine-formula";
import { CATALOGUE, type SheetFunction } from "../sheet/catalogue.js";
import type { Evaluator } from "../sheet/evaluator.js";
import { fromUniver, toUniver } from "./convert.js";

const PREFIX = "LEVY.";

/**
 * Built like one of Univer's own functions. Those registered through its facade get blanks as 0 and errors as text,
 * have their text results parsed as if typed, and cannot give an error a message.
 */
class CatalogueFunction extends BaseFunction {
  constructor(
    private readonly entry: SheetFunction,
    private readonly evaluate: Evaluator,
  ) {
    super(PREFIX + entry.name);
  }

  override isAsync(): boolean {
    return true;
  }

  /** Or else a price would take on the number format of one of its arguments. */
  override isArgumentsIgnoreNumberPattern(): boolean {
    return true;
  }

  override calculate(...args: BaseValueObject[]): AsyncObject {
    return new AsyncObject(this.evaluate(this.entry.name, args.map(fromUniver)).then(toUniver));
  }
}

/** Adds the catalogue to Univer's formula engine, with the help that it shows as a formula is typed. */
export function registerFunctions(injector: Injector, evaluate: Evaluator): void {
  const stoppable = cancelledOnStop(injector, evaluate);
  const functions = CATALOGUE.map((entry) => new CatalogueFunction(entry, stoppable));
  injector.get(IFunctionService).registerExecutors(...functions);
  injector.get(IDescriptionService).registerDescriptions(CATALOGUE.map(typingHelp));
  recalculateOnNameChange(injector);
}

/**
 * Univer keeps each formula parsed, and recalculates only those in which it has resolved the name that changed. That
 * misses a formula typed before its model existed, and one that spells a deleted name in another case.
 */
function recalculateOnNameChange(injector: Injector): void {
  const commands = injector.get(ICommandService);
  commands.onCommandExecuted(({ id }) => {
    if (id !== SetDefinedNameMutation.id && id !== RemoveDefinedNameMutation.id) return;
    injector.get(AstTreeBuilder).cacheService.clearCompiled();
    void commands.executeCommand(SetTriggerFormulaCalculationStartMutation.id, { forceCalculation: true });
  });
}

/** Univer stops a calculation whose inputs have changed and discards its results, but waits for the call in hand. */
function cancelledOnStop(injector: Injector, evaluate: Evaluator): Evaluator {
  let calculation = new AbortController();
  injector.get(ICommandService).onCommandExecuted(({ id }) => {
    if (id !== SetFormulaCalculationStopMutation.id) return;
    calculation.abort();
    calculation = new AbortController();
  });
  return (name, args) => evaluate(name, args, calculation.signal);
}

function typingHelp({ name, description, parameters, example }: SheetFunction): IFunctionInfo {
  return {
    functionName: PREFIX + name,
    functionType: FunctionType.User,
    description,
    abstract: description,
    functionParameter: parameters.map((parameter, i) => ({
      name: parameter.name,
      detail: parameter.description,
      example: JSON.stringify(example[i]) ?? "",
      require: parameter.optional || parameter.repeating ? BooleanNumber.FALSE : BooleanNumber.TRUE,
      repeat: parameter.repeating ? BooleanNumber.TRUE : BooleanNumber.FALSE,
    })),
  };
}
