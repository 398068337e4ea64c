// The kinds of node in TypeGPU's syntax tree that a body may hold. The tree's package is TypeGPU's dependency and
// not ours, so only its types are imported, and they vouch for these numbers.

import type { NodeTypeCatalog } from 'tinyest';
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

const COMMENTS = /\/\*[^]*?\*\/|\/\/.*/g;
const PARAMETERS = /^[^({=]*\(([^)]*)/;

/** The tree leaves out all but plain names, so TypeGPU would take `{ fee = 1 }` for a `fee` from outside. */
export function checkParameters(callee: unknown): void {
  const parameters = PARAMETERS.exec(String(callee).replace(COMMENTS, ''))?.[1] ?? '';
  if (/[=.['"]/.test(parameters)) {
    throw new Refusal(
      'Parameters may only be plain names, with no default, rest, or quoted or computed key.',
    );
  }
}
