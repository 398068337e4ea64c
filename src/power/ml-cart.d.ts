// The package has no types. This is the part of it that is used.

declare module 'ml-cart' {
  export class DecisionTreeRegression {
    constructor(options: { maxDepth: number });
    train(rows: number[][], values: number[]): void;
    /** `gain` is the squared error that is left after the split. */
    toJSON(): { root: { splitColumn?: number; splitValue: number; gain: number } };
  }
}
