const bed = new Int32Array(new SharedArrayBuffer(4));

export const nap = (milliseconds) => Atomics.wait(bed, 0, 0, milliseconds);
