// The heap's memory, for a shader with a body in which no two invocations use a word that one of them writes.

@group(0) @binding(0) var<storage, read_write> memory: array<u32>;
