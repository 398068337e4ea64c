// Random programs that pay little heed to the rules, so that many are refused and many are not. They use the arrays,
// constants and functions of `moduleOf`.

const TYPES = ['i32', 'u32'];
const VOCABULARY = {
  i32: { array: 'signed', literals: ['(-1)', '(-2147483648)'], shift: '>>', unary: ['~', ' -', 'Math.abs'] },
  u32: { array: 'unsigned', literals: [2 ** 31, 'MOST'], shift: '>>>', unary: ['~', 'Math.abs'] },
};
const LITERALS = [0, 1, 3, 'SEVEN', 31, 65537, 2 ** 31 - 1];
const OPERATORS = ['+', '+', '-', '-', '*', '%', '&', '|', '^', '<<'];
const COMPARISONS = ['<', '<=', '>', '>=', '===', '!=='];
const CALLS = ['div', 'rem', 'Math.imul', 'Math.min', 'Math.max', 'larger'];
/** Few, so that they shadow each other. Some mean something to WGSL or to the generated code. */
const NAMES = ['x', 'y', 'a', 'select', 'u32', 'loop', 'args', 'same_i32', 'call_signed_get'];
const ARGUMENTS = Object.entries({ a: 'i32', b: 'i32', u: 'u32', v: 'u32' }).map(([name, type]) => ({
  name,
  type,
}));

export function randomProgram(random) {
  const oneOf = (...makers) => random.pick(makers)();
  const literal = (type) => random.pick([...LITERALS, ...VOCABULARY[type].literals]);
  const operator = (type) => random.pick([...OPERATORS, VOCABULARY[type].shift]);
  /** How much is known before the body runs, and so is worked out by TypeGPU or by WGSL's compiler. */
  const constantShare = random.pick([0.1, 0.1, 0.9]);

  function leaf(scope, type) {
    const variables = scope.filter((variable) => variable.type === type);
    return random.chance(constantShare) ? `d.${type}(${literal(type)})` : random.pick(variables).name;
  }

  function index(scope) {
    const value = leaf(scope, random.pick(TYPES));
    return random.pick([`${value} & 7`, `${value} & 7`, `d.u32(${value}) % signed.length`, `${value} & 9`]);
  }

  /** It may have left the range of its type, and now and then it has the other type. */
  function loose(scope, wanted, depth) {
    const type = random.chance(0.1) ? random.pick(TYPES) : wanted;
    if (depth === 0) return leaf(scope, type);
    const { array, unary } = VOCABULARY[type];
    const part = (make) => make(scope, type, random.below(depth));
    const right = (make) => (random.chance(0.4) ? literal(type) : part(make));
    return oneOf(
      () => `(${loose(scope, type, depth - 1)} ${operator(type)} ${right(loose)})`,
      () => `(${loose(scope, type, depth - 1)} ${operator(type)} ${right(loose)})`,
      () => `(${right(loose)} ${random.pick(['+', '-', '&', '^'])} ${part(loose)})`,
      () => `${random.pick(CALLS)}(${part(exact)}, ${right(exact)})`,
      () => `${random.pick(unary)}(${part(exact)})`,
      () => `(${condition(scope, depth - 1)} ? ${part(loose)} : ${right(loose)})`,
      () =>
        oneOf(
          () => `${array}.get(${index(scope)})`,
          () => `d.${type}(bump(${part(exact)}))`,
          () => `d.${type}(${condition(scope, depth - 1)})`,
          () => `same(${part(exact)})`,
        ),
    );
  }

  function exact(scope, type, depth) {
    const text = loose(scope, type, depth);
    return depth > 0 && random.chance(0.7) ? `d.${type}(${text})` : text;
  }

  function condition(scope, depth) {
    const type = random.pick(TYPES);
    const part = () => condition(scope, depth - 1);
    if (depth === 0 || random.chance(0.5)) {
      const right = random.chance(0.5) ? literal(type) : exact(scope, type, 0);
      return `(${exact(scope, type, depth)} ${random.pick(COMPARISONS)} ${right})`;
    }
    return oneOf(
      () => `(${part()} ${random.pick(['&&', '||', '===', '!=='])} ${condition(scope, depth)})`,
      () => `(${random.pick(['YES', 'NO'])} ${random.pick(['&&', '||'])} ${part()})`,
      () => `!${part()}`,
      () => `giveUpIf(${part()})`,
    );
  }

  /** The remainder shows a difference above the low 32 bits, which a wrapped value would hide. */
  const observe = (value) => `seen = d.u32(seen * 31 + d.u32(${value}) + d.u32(${value} % 1009));`;

  function block(outer, depth, isInLoop) {
    const [name, type] = [random.pick(NAMES), random.pick(TYPES)];
    const others = outer.filter((variable) => variable.name !== name);
    const isLet = random.chance(0.5);
    const initial = isLet ? `d.${type}(${loose(others, type, 1)})` : exact(others, type, 1 + random.below(3));
    const scope = [...others, { name, type, isLet }];
    const rest = Array.from({ length: random.below(3) }, () => statement(scope, depth, isInLoop));
    return `{ ${isLet ? 'let' : 'const'} ${name} = ${initial}; ${rest.join(' ')} ${observe(name)} }`;
  }

  function statement(scope, depth, isInLoop) {
    const { name, type } = random.pick(scope.filter(({ isLet }) => isLet));
    const test = () => condition(scope, random.below(3));
    const exits = ['return seen;', 'abort();', ...(isInLoop ? ['break;', 'continue;'] : [])];
    const { array } = VOCABULARY[type];
    if (depth === 0 || random.chance(0.5)) {
      return oneOf(
        () => `${name} = d.${type}(${loose(scope, type, 2)});`,
        () => `${name} ${operator(type)}= ${random.pick([leaf(scope, type), literal(type)])};`,
        () => `${array}.${random.pick(['set', 'add'])}(${index(scope)}, ${loose(scope, type, 2)});`,
        () => `if (${test()}) ${random.pick(exits)}`,
      );
    }
    const counter = `i${depth}`;
    const body = () => block([...scope, { name: counter, type }], depth - 1, true);
    const few = `d.${type}(${leaf(scope, type)} & 3)`;
    const [up, down] = [
      `${counter} ${random.pick(['<', '<='])} d.${type}(${leaf(ARGUMENTS.slice(1), type)} & 3)`,
      `${counter} ${random.pick(['>', '>='])} ${random.below(2)}`,
    ];
    return oneOf(
      () => `if (${test()}) ${block(scope, depth - 1, isInLoop)} else ${statement(scope, 0, isInLoop)}`,
      () => `for (let ${counter} = ${few}; ${up}; ${counter}${random.pick(['++', ' += 2'])}) ${body()}`,
      () => `for (let ${counter} = ${few}; ${down}; ${counter}--) ${body()}`,
      () =>
        `{ let ${counter} = ${few}; while (${counter} > 0 && ${test()}) { ${counter} ${VOCABULARY[type].shift}= 1; ${body()} } }`,
    );
  }

  const scope = [...ARGUMENTS, { name: 'seen', type: 'u32', isLet: true }];
  return `let seen = d.u32(1); ${block(scope, 2, false)} return seen;`;
}
