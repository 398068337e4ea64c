// Watches TypeGPU turn a body into WGSL, and refuses whatever might mean something else in JavaScript.
// It accepts only what it has a rule for, so a construct that TypeGPU learns later is refused, not trusted.

import type {
  AnyNode,
  AssignmentExpression,
  Block,
  Call,
  Const,
  Expression,
  For,
  Let,
  Statement,
} from 'tinyest';
import { d } from 'typegpu';
import {
  type BinaryOperator,
  type FunctionDefinitionOptions,
  type ResolvedSnippet,
  type ResolvedStatement,
  snip,
  type Snippet,
  stringifyNode,
  UnknownData,
  WgslGenerator,
  withValue,
} from 'typegpu/~internal';
import { accessorOf, type ArrayDeclaration, whileCompiling } from './accessors.js';
import { atRunTime, imul } from './arithmetic.js';
import {
  type IntegerType,
  LITERAL,
  narrowed,
  NATURAL,
  type Range,
  RANGE_OF,
  spanOf,
  within,
} from './ranges.js';
import {
  binaryRule,
  bitsOf,
  CALLS,
  checkBoolean,
  checkComparison,
  checkFolding,
  commonType,
  COMPARISONS,
  exactly,
  isInteger,
  NO_FLOATS,
  type Operand,
  Refusal,
  unaryResult,
} from './rules.js';
import { checkSource, KNOWN_NODES, namesDeclaredIn, NODE } from './syntax.js';

/** A value from outside a body, which the WGSL holds as it was when it was generated. */
export interface Capture {
  readonly name: string;
  readonly value: unknown;
  read(): unknown;
}

/** A node that is being generated, with those of its parts that are done. */
interface Frame {
  readonly node: AnyNode;
  readonly operands: Operand[];
}

/** A function that is being generated, with what its `return` statements give. */
interface Scope {
  readonly name: string;
  readonly results: (Operand | undefined)[];
}

/** `bind` refuses an empty array, and no heap has one longer. */
const LENGTHS: Range = [1, NATURAL[1]];
const NOT_A_STATEMENT = 'WGSL has no statement that is only a value. Leave it out, or write an if.';
const NOT_YET_DECLARED = Symbol('not yet declared');
const ONE: Operand = { type: LITERAL, range: [1, 1], value: 1, source: '1' };

export class Checker extends WgslGenerator {
  readonly arrays = new Set<ArrayDeclaration>();
  readonly captures: Capture[] = [];
  /** The innermost node and function that were being generated when an error was thrown. */
  failure: { source: string; isInBody: boolean; name: string } | undefined;

  readonly #frames: Frame[] = [];
  readonly #scopes: Scope[] = [];
  readonly #helpers = new Set<unknown>();
  /** Of constants and loop counters. Any other variable may hold all the values of its type, and no others. */
  readonly #ranges = new Map<Snippet, Range>();
  /** For each loop counter, the one statement that may change it. */
  readonly #steps = new Map<Snippet, Statement | null>();

  override functionDefinition(options: FunctionDefinitionOptions): string {
    const results: Scope['results'] = [];
    this.#scopes.push({ name: options.name, results });
    const code = super.functionDefinition(options);
    const { type } = options.determineReturnType();
    this.#scopes.pop();
    if (!isInteger(type)) return code;
    for (const result of results) {
      if (!result) throw new Refusal('A return gives no result. Give one on every path.');
      // The body's own result is wrapped on its way out.
      if (this.#scopes.length === 0) bitsOf(result);
      else exactly(type, result);
    }
    return code;
  }

  override emitBinaryOp(left: Snippet, operator: BinaryOperator, right: Snippet): string {
    const isConstant = typeof left.value === 'number' && typeof right.value === 'number';
    return super.emitBinaryOp(isConstant ? atRunTime(this.ctx, left) : left, operator, right);
  }

  override numericLiteral(value: number, schema: d.BaseData): ResolvedSnippet {
    if (!isInteger(schema.type)) throw new Refusal(NO_FLOATS);
    if (!within([value, value], RANGE_OF[schema.type])) {
      throw new Refusal(
        `${value} is used as ${schema.type}, which cannot hold it. Wrap it in d.i32 or d.u32.`,
      );
    }
    const literal = super.numericLiteral(value, schema);
    // WGSL reads -2147483648i as the negation of a number that is too large.
    return value === RANGE_OF.i32[0] && schema.type === 'i32' ? withValue(`i32(${value})`, literal) : literal;
  }

  protected override _emitVarDecl(...[keyword, ...rest]: Parameters<WgslGenerator['_emitVarDecl']>): string {
    // TypeGPU takes `const n = 1` for an i32, but WGSL would compute with it in 64 bits.
    return super._emitVarDecl(keyword === 'const' ? 'let' : keyword, ...rest);
  }

  protected override _callShellless(
    ...[callee, args]: Parameters<WgslGenerator['_callShellless']>
  ): ResolvedSnippet | undefined {
    if (!('resourceType' in callee)) {
      checkSource(callee);
      this.#helpers.add(callee);
    }
    return super._callShellless(callee, args);
  }

  /** A name belongs to its block from the start in JavaScript, and only from its declaration in WGSL. */
  protected override _block(block: Block, allowInlining: boolean): ResolvedStatement {
    const names = namesDeclaredIn(block).map((name) => [name, NOT_YET_DECLARED] as const);
    return super._block(block, allowInlining, Object.fromEntries(names));
  }

  protected override _identifier(name: string): Snippet {
    const [root] = name.split('.');
    if (this.ctx.getById(root)?.value === NOT_YET_DECLARED) {
      throw new Refusal(`${root} is used before its declaration. Give the inner variable another name.`);
    }
    const snippet = super._identifier(name);
    if (snippet.origin === 'local-def' || snippet.origin === 'argument') return snippet;
    const { value } = snippet;
    const outside = this.ctx.topFunctionScope?.externalMap ?? {};
    const accessor = accessorOf(value);
    if (accessor?.array) this.arrays.add(accessor.array);
    if (accessor?.array && accessor.parameters.length === 0) {
      const length = snip(accessor.emit(this.ctx, []), d.u32, 'runtime', false);
      this.#ranges.set(length, LENGTHS);
      this.captures.push({ name, value, read: () => whileCompiling(() => outside[name]) });
      return length;
    }
    if (!['number', 'boolean', 'function'].includes(typeof outside[name])) {
      throw new Refusal(
        'From outside, a body may use only integers, booleans, functions and the calls of an array.',
      );
    }
    this.captures.push({ name, value, read: () => outside[name] });
    return value === Math.imul ? snip(imul, UnknownData, 'constant', false) : snippet;
  }

  protected override _expression(node: Expression): Snippet {
    const parent = this.#frames[this.#frames.length - 1];
    return this.#visit(node, (operands) => {
      if (typeof node === 'object' && node[0] === NODE.assignmentExpr && parent.node !== node) {
        throw new Refusal('WGSL has no assignment inside an expression. Make it a statement.');
      }
      if (typeof node === 'object' && (node[0] === NODE.binaryExpr || node[0] === NODE.assignmentExpr)) {
        const operator = node[0] === NODE.binaryExpr ? node[2] : node[2].slice(0, -1);
        // Before TypeGPU converts the operands to floats.
        if (operator !== '' && !COMPARISONS.has(operator)) binaryRule(operator);
      }
      const snippet = super._expression(node);
      const type = typeOf(snippet);
      const derived = this.#check(node, snippet, operands);
      const range = typeof snippet.value === 'number' ? this.#rangeOf(snippet) : derived;
      if (/^(f16|f32|abstractFloat)$/.test(type)) throw new Refusal(NO_FLOATS);
      if (type === LITERAL && typeof snippet.value !== 'number') {
        throw new Refusal('WGSL computes with bare literals in 64 bits. Wrap the first in d.i32 or d.u32.');
      }
      if (parent.node === node && !isStatement(node, operands)) throw new Refusal(NOT_A_STATEMENT);
      const source = sourceOf(node);
      const operand = { type, value: snippet.value, source, range: isInteger(type) ? range : undefined };
      parent.operands.push(operand);
      if (isLoopTest(parent.node, node)) this.#narrowCounter(parent.node, operands);
      // TypeGPU works out a negation itself, but leaves this to WGSL.
      const isComplement = typeof node === 'object' && node[0] === NODE.unaryExpr && node[1] === '~';
      return isComplement && typeof operands[0].value === 'number' ? atRunTime(this.ctx, snippet) : snippet;
    });
  }

  protected override _statement(node: Statement): ResolvedStatement {
    return this.#visit(node, (operands) => {
      if (typeof node !== 'object') throw new Refusal(NOT_A_STATEMENT);
      if (node[0] === NODE.let || node[0] === NODE.const) return this.#declare(node, operands);
      const statement = super._statement(node);
      const [first] = operands;
      if (node[0] === NODE.if || node[0] === NODE.while || node[0] === NODE.for)
        operands.forEach(checkBoolean);
      if (node[0] === NODE.postUpdate) this.#assign(node, node[2], node[1][0], first, ONE);
      if (node[0] === NODE.return) this.#noteResult(first);
      return statement;
    });
  }

  /** A literal has no type until the function's other results are known, and so is checked again then. */
  #noteResult(result: Operand | undefined): void {
    if (result?.type === 'void') {
      throw new Refusal(`${result.source} has no result. Call it, and then return.`);
    }
    if (result && isInteger(result.type) && this.#scopes.length > 1) exactly(result.type, result);
    this.#scopes[this.#scopes.length - 1].results.push(result);
  }

  #visit<T>(node: AnyNode, generate: (operands: Operand[]) => T): T {
    const operands: Operand[] = [];
    this.#frames.push({ node, operands });
    try {
      if (typeof node === 'object' && !KNOWN_NODES.has(node[0])) {
        throw new Refusal(
          'This cannot run on both sides. Use integers and booleans in const and let, with if, for, while and x++. ' +
            'Keep tables in arrays of the heap.',
        );
      }
      return generate(operands);
    } catch (error) {
      const scopes = this.#scopes;
      this.failure ??= {
        source: sourceOf(node),
        isInBody: scopes.length === 1,
        name: scopes[scopes.length - 1].name,
      };
      throw error;
    } finally {
      this.#frames.pop();
    }
  }

  /** Gives the range, if the expression is an integer. */
  #check(node: Expression, snippet: Snippet, operands: Operand[]): Range | undefined {
    const type = typeOf(snippet) as IntegerType;
    const [first, second] = operands;
    if (typeof node !== 'object') return this.#rangeOf(snippet);
    switch (node[0]) {
      case NODE.numericLiteral:
        return this.#rangeOf(snippet);
      case NODE.memberAccess:
        if (first.type === 'struct') return this.#rangeOf(snippet);
        throw new Refusal(
          "Only the body's arguments have members. Put this value in a constant outside the body.",
        );
      case NODE.unaryExpr:
        return unaryResult(node[1], first);
      case NODE.logicalExpr:
        return void operands.forEach(checkBoolean);
      case NODE.conditionalExpr: {
        checkBoolean(first);
        const branches = operands.slice(1);
        if (type === ('bool' as string)) return void branches.forEach(checkBoolean);
        return spanOf(...branches.flatMap(bitsOf));
      }
      case NODE.binaryExpr:
        if (COMPARISONS.has(node[2])) return void checkComparison(first, second);
        if (typeof snippet.value === 'number') checkFolding(type, operands);
        return binaryRule(node[2])(first, second, commonType(first, second));
      case NODE.assignmentExpr:
        return void this.#assign(node, node[1], node[2].slice(0, -1), first, second);
      default:
        return this.#checkCall(node as Call, snippet, operands);
    }
  }

  #rangeOf(snippet: Snippet): Range | undefined {
    const { value } = snippet;
    const type = typeOf(snippet);
    if (!isInteger(type)) return undefined;
    if (typeof value !== 'number') return this.#ranges.get(snippet) ?? RANGE_OF[type];
    if (Number.isSafeInteger(value)) return [value, value];
    throw new Refusal('JavaScript cannot count exactly past 2 ** 53. Use a smaller number.');
  }

  #checkCall(node: Call, snippet: Snippet, [callee, ...args]: Operand[]): Range | undefined {
    const rule = CALLS.get(callee.value);
    const arity = rule?.arity ?? accessorOf(callee.value)?.parameters.length;
    if (arity === undefined && !this.#helpers.has(callee.value)) {
      throw new Refusal(
        `${callee.source} is not known to agree on both sides. A body may call its arrays, abort, div, rem, ` +
          "d.i32, d.u32, Math.imul, Math.min, Math.max, Math.abs, and plain functions marked 'use gpu'.",
      );
    }
    if (arity !== undefined && node[2].length !== arity) {
      throw new Refusal(`Here ${callee.source} takes ${arity} argument${arity === 1 ? '' : 's'}.`);
    }
    const type = typeOf(snippet);
    if (rule && !isInteger(type)) throw new Refusal(NO_FLOATS);
    if (rule) return rule.result(type as IntegerType, ...args);
    for (const arg of args) {
      if (arity !== undefined) bitsOf(arg);
      else if (isInteger(arg.type)) exactly(arg.type, arg);
    }
    return this.#rangeOf(snippet);
  }

  #declare(node: Let | Const, operands: Operand[]): ResolvedStatement {
    const statement = super._statement(node);
    const [initial] = operands;
    if (initial.type === 'bool') return statement;
    const variable = this.ctx.getById(node[1] as string) as Snippet;
    const range = bitsOf(initial);
    if (node[0] === NODE.let || initial.type === LITERAL) exactly(typeOf(variable) as IntegerType, initial);
    if (node[0] === NODE.const) this.#ranges.set(variable, range);
    return statement;
  }

  /** `operator` is empty for a plain assignment. */
  #assign(
    node: AssignmentExpression | Statement,
    target: Expression,
    operator: string,
    old: Operand,
    given: Operand,
  ): void {
    const variable = typeof target === 'string' ? this.ctx.getById(target) : undefined;
    if (variable?.origin !== 'local-def') throw new Refusal('Only a variable declared with let can change.');
    if (this.#ranges.has(variable) && this.#steps.get(variable) !== node) {
      throw new Refusal(
        `${old.source} is a constant or the counter of a for loop. Use let, and a while loop.`,
      );
    }
    if (!isInteger(old.type)) {
      if (operator !== '') bitsOf(old);
      return checkBoolean(given);
    }
    if (operator === '') return void exactly(old.type, given);
    if (within(binaryRule(operator)(old, given, old.type), RANGE_OF[old.type])) return;
    throw new Refusal(
      `${old.source} can leave the range of ${old.type}, where it wraps on the GPU and not in JavaScript. ` +
        `Write ${old.source} = d.${old.type}(${old.source} ${operator} ${given.source}), which wraps on both.`,
    );
  }

  /** In `for (let i = …; i < n; i++)` the test keeps the step from overflowing, if nothing else changes `i`. */
  #narrowCounter([, start, test, step]: For, [counter, bound]: Operand[]): void {
    if (typeof start !== 'object' || start?.[0] !== NODE.let) return;
    if (typeof test !== 'object' || test?.[0] !== NODE.binaryExpr || test[1] !== start[1]) return;
    if (!counter.range || !bound.range) return;
    const variable = this.ctx.getById(start[1] as string) as Snippet;
    this.#ranges.set(variable, narrowed(counter.range, test[2], bound.range));
    this.#steps.set(variable, step);
  }
}

function typeOf({ dataType }: Snippet): string {
  return dataType === UnknownData ? 'unknown' : dataType.type;
}

function isStatement(node: Expression, [callee]: Operand[]): boolean {
  if (typeof node !== 'object') return false;
  return node[0] === NODE.assignmentExpr || (node[0] === NODE.call && !CALLS.has(callee.value));
}

function isLoopTest(parent: AnyNode, node: Expression): parent is For {
  return typeof parent === 'object' && parent[0] === NODE.for && parent[2] === node;
}

function sourceOf(node: AnyNode): string {
  return stringifyNode(node).split('\n')[0];
}
