// A thread of the CPU machine. Regions mean nothing here, so it enters and leaves them between two operations.

import { RegionThread } from '../region-thread.js';

export class CpuThread extends RegionThread {
  /** Runs the program up to its next operation, or its end. An `interruption` is thrown into it in place of the result. */
  resume(result: number, interruption: object | null): void {
    const { operation } = this;
    for (let program = this.program; program !== null; this.program = program, interruption = null) {
      try {
        const step = interruption === null ? program.next(result) : program.throw(interruption);
        if (!step.done) {
          if (operation.inner === null) return;
          this.callers.push(program);
          program = operation.inner;
          operation.inner = null;
          continue;
        }
        this.outcome = step.value;
        this.hasThrown = false;
      } catch (error) {
        if (this.callers.length === 0) throw error;
        this.outcome = error;
        this.hasThrown = true;
      }
      program = this.callers.pop() ?? null;
    }
  }
}
