export { abort, array, type PortableArray } from './accessors.js';
export { div, rem } from './arithmetic.js';
export { type PortableOptions, type PortableTransaction, transaction } from './transaction.js';
