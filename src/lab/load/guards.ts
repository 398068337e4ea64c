// Wraps a user's design or workload, so that a mistake in it is reported as its own, and not from deep in the lab.

import { describe, WeftError } from '../../errors.js';
import { MODELS } from '../history/history.js';
import { MACHINES } from '../machine/kinds.js';
import type { Operation, Steps } from '../machine/operation.js';
import { Abort, type Design, type Protocol } from '../run/design.js';
import type { Client, Scenario, Workload } from '../run/workload.js';
import { checkOptionsShape, checkShape, FUNCTION, NUMBERS, OBJECT, oneOf, optional, TEXT } from './shape.js';
import type { UserModule } from './user-module.js';

const COMMON = { id: TEXT, create: FUNCTION, options: optional(OBJECT), defaults: optional(OBJECT) };
const DESIGN = {
  ...COMMON,
  machine: oneOf(Object.keys(MACHINES)),
  guarantee: oneOf(MODELS),
  isFlawed: optional(FUNCTION),
  needsHardware: optional(FUNCTION),
  derivedCounters: optional(FUNCTION),
};
const PROTOCOL = {
  around: optional(FUNCTION),
  delegate: optional(FUNCTION),
  finish: optional(FUNCTION),
  watch: optional(FUNCTION),
  begin: optional(FUNCTION),
  read: FUNCTION,
  write: FUNCTION,
  commit: FUNCTION,
  abort: optional(FUNCTION),
};
const SCENARIO = { initial: NUMBERS, program: FUNCTION, check: FUNCTION, itemName: optional(FUNCTION) };

export function guardedDesign(module: UserModule, exported: object): Design {
  checkShape(module, 'a design', exported, DESIGN);
  const design = exported as Design;
  checkOptionsShape(module, design.options);
  return {
    ...design,
    isFlawed: guardedMethod(module, design.isFlawed?.bind(design)),
    needsHardware: guardedMethod(module, design.needsHardware?.bind(design)),
    derivedCounters: guardedMethod(module, design.derivedCounters?.bind(design)),
    create(context) {
      const protocolOf = module.call(() => design.create(context));
      if (!FUNCTION.fits(protocolOf)) {
        module.refuse(
          `create must return a function, thread => ({ read, write, commit }), not ${describe(protocolOf)}`,
        );
      }
      return (thread) =>
        guardedProtocol(
          module,
          module.call(() => protocolOf(thread)),
        );
    },
  };
}

function guardedMethod<A, R>(module: UserModule, method?: (argument: A) => R): typeof method {
  return method && ((argument) => module.call(() => method(argument)));
}

function guardedProtocol(module: UserModule, protocol: Protocol): Protocol {
  checkShape(module, "a thread's part", protocol, PROTOCOL);
  const around = protocol.around?.bind(protocol);
  const delegate = protocol.delegate?.bind(protocol);
  const finish = protocol.finish?.bind(protocol);
  return {
    around: around && ((attempts, locks) => guardedSteps(module, 'around', () => around(attempts, locks))),
    delegate: delegate && ((...request) => guardedSteps(module, 'delegate', () => delegate(...request))),
    finish: finish && (() => guardedSteps(module, 'finish', finish)),
    // Unguarded, since what the body throws passes through it and is no mistake of the design's.
    watch: protocol.watch?.bind(protocol),
    begin: (attempt) => guardedSteps(module, 'begin', () => protocol.begin?.(attempt)),
    *read(item, attempt) {
      const version = yield* guardedSteps(module, 'read', () => protocol.read(item, attempt));
      if (Number.isInteger(version) && version >= 0) return version;
      return module.refuse(
        `read must return a version, as in "return yield thread.load(address)", not ${describe(version)}`,
      );
    },
    write: (item, version, attempt) =>
      guardedSteps(module, 'write', () => protocol.write(item, version, attempt)),
    commit: (attempt) => guardedSteps(module, 'commit', () => protocol.commit(attempt)),
    abort: (attempt, abort) => guardedSteps(module, 'abort', () => protocol.abort?.(attempt, abort)),
  };
}

export function guardedWorkload(module: UserModule, exported: object): Workload {
  checkShape(module, 'a workload', exported, COMMON);
  const workload = exported as Workload;
  checkOptionsShape(module, workload.options);
  return {
    ...workload,
    create: (context) =>
      guardedScenario(
        module,
        module.call(() => workload.create(context)),
      ),
  };
}

function guardedScenario(module: UserModule, scenario: Scenario): Scenario {
  checkShape(module, 'what create returns', scenario, SCENARIO);
  return {
    initial: scenario.initial,
    program: (client) =>
      guardedSteps(module, 'program', () => scenario.program(guardedClient(module, client))),
    check(final, summaries) {
      const broken = module.call(() => scenario.check(final, summaries));
      if (optional(TEXT).fits(broken)) return broken;
      return module.refuse(
        `check must return nothing, or text that says what is broken, not ${describe(broken)}`,
      );
    },
    itemName: guardedMethod(module, scenario.itemName?.bind(scenario)),
  };
}

/**
 * What a body throws costs only its attempt, because the design may have shown it an impossible state. So it is just
 * given its place, unless no state could be the cause.
 */
function guardedClient(module: UserModule, client: Client): Client {
  const located = (error: unknown): unknown => {
    if ([Abort, WeftError, ReferenceError].some((kind) => error instanceof kind)) return module.blame(error);
    return Object.assign(new Error(module.locate(error), { cause: error }), { name: '' });
  };
  return {
    id: client.id,
    random: client.random,
    work: (cycles) => client.work(cycles),
    atomic: (body, options) =>
      client.atomic((tx) => guardedSteps(module, 'a body', () => body(tx), located), options),
    post: (body, options, ended) =>
      client.post(
        (tx) => guardedSteps(module, 'a body', () => body(tx), located),
        options,
        guardedMethod(module, ended),
      ),
  };
}

/** Passes the steps on, and checks each. An ordinary function counts as a generator that makes none. */
function* guardedSteps<T>(
  module: UserModule,
  name: string,
  start: () => Steps<T> | T,
  translate: (error: unknown) => unknown = (error) => module.blame(error),
): Steps<T> {
  // Any other error comes back to these steps when the region ends.
  const translateInner = (error: unknown): unknown => (error instanceof WeftError ? translate(error) : error);
  try {
    const steps = start();
    if (steps instanceof Promise || Symbol.asyncIterator in Object(steps)) {
      if (steps instanceof Promise) steps.catch(() => {});
      module.refuse(`${name} must be a generator, function*, and cannot be async`);
    }
    if (!isSteps(steps)) return steps;
    let next = steps.next();
    while (!next.done) {
      checkOperation(module, name, next.value);
      const { inner } = next.value;
      // A lane runs the steps of a region itself, so they would pass by unchecked.
      if (inner) next.value.inner = guardedSteps(module, name, () => inner, translateInner);
      let result: number;
      try {
        result = yield next.value;
      } catch (interruption) {
        next = steps.throw(interruption);
        continue;
      }
      next = steps.next(result);
    }
    return next.value;
  } catch (error) {
    throw translate(error);
  }
}

function checkOperation(module: UserModule, name: string, operation: Operation | undefined): void {
  if (typeof operation?.kind !== 'number') {
    module.refuse(
      `${name} yielded ${describe(operation)}, which is no operation. Call a generator with yield*`,
    );
  }
  if (!Number.isInteger(operation.address))
    module.refuse(`${name} used ${describe(operation.address)} as an address`);
  if (!Number.isFinite(operation.value))
    module.refuse(`${name} gave an operation ${describe(operation.value)} in place of a number`);
}

function isSteps<T>(value: Steps<T> | T): value is Steps<T> {
  return typeof (value as Partial<Steps> | undefined)?.next === 'function';
}
