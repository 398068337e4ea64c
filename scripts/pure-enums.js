// The compiler inlines every use of a const enum, and keeps the enum itself for the tests. It writes that as a statement
// with side effects, which would stay in a user's bundle.

const ENUM = /^((?:export )?var (\w+));\r?\n\(function \(\2\) \{([^]*?)^\}\)\(\2 \|\| \(\2 = \{\}\)\);/gm;

/** Rewrites a compiled module's enums as expressions that a bundler may drop if nothing uses them. */
export function withPureEnums(code) {
  return code.replace(ENUM, '$1 = /* @__PURE__ */ (function ($2) {$3    return $2;\n})({});');
}
