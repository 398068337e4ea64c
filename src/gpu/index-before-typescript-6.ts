// The entry's types where the DOM library lacks WebGPU's (`exports` in package.json). Where it has them, two sets clash.

/// <reference types="@webgpu/types" preserve="true" />

export * from './index.js';
