// The kinds of node in TypeGPU's syntax tree that a body may hold. The tree's package is TypeGPU's dependency and
// not ours, so only its types are imported, and they vouch for these numbers.

import type { Block, NodeTypeCatalog } from 'tinyest';
import { Refusal } from './rules.js';

export const NODE = {
  block: 0,
  binaryExpr: 1,
  assignmentExpr: 2,
  logicalExpr: 3,
  unaryExpr: 4,
  numericLiteral: 5,
  call: 6,
  memberAccess: 7,
  return: 10,
  if: 11,
  let: 12,
  const: 13,
  for: 14,
  while: 15,
  continue: 16,
  break: 17,
  postUpdate: 102,
  conditionalExpr: 105,
} as const satisfies Partial<NodeTypeCatalog>;

export const KNOWN_NODES = new Set<number>(Object.values(NODE));

export function namesDeclaredIn([, statements]: Block): string[] {
  return statements.flatMap((node) =>
    typeof node === 'object' && (node[0] === NODE.let || node[0] === NODE.const) ? [node[1] as string] : [],
  );
}

const COMMENTS = /\/\*[^]*?\*\/|\/\/.*/g;
const PARAMETERS = /^[^({=]*\(([^)]*)/;
const BIGINT = /(?<![\p{ID_Continue}$])\d\w*n\b/u;

/** For what the tree leaves out: TypeGPU would take `{ fee = 1 }` for a `fee` from outside, and `1n` for 1. */
export function checkSource(callee: unknown): void {
  const source = String(callee).replace(COMMENTS, '');
  if (/[=.['"]|:\s*\{/.test(PARAMETERS.exec(source)?.[1] ?? '')) {
    throw new Refusal(
      'Parameters may only be plain names, with no default, rest, nesting, or quoted or computed key.',
    );
  }
  const bigint = BIGINT.exec(source);
  if (bigint) throw new Refusal(`WGSL has no bigint. Write ${bigint[0]} without its n.`);
}
