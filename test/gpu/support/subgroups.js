// Other subgroups than the adapter's own, made by rewriting the shaders that use them.

const ENTRY = /@builtin\(local_invocation_index\) (\w+): u32\) \{/;
const CALLS = /\bsubgroup(?=(?:Or|Max|Add|ExclusiveAdd)\()/g;

/** Also deals the invocations to other places, by a multiplier that is odd and so one-to-one. */
function emulate(code, functions) {
  const [, size] = code.match(/@workgroup_size\((\w+)\)/);
  const entry = `@builtin(local_invocation_index) index: u32) { place = index; let $1 = (13u * index + 5u) % ${size};`;
  return `${code.replace(CALLS, 'emulated').replace(ENTRY, entry)}\nvar<private> place: u32;\n${functions}`;
}

/** Splits each subgroup in two: the first `cut` of every four invocations, and the rest. */
export const splitAt = (cut) => (code) =>
  emulate(
    code,
    ['Or', 'Max', 'Add', 'ExclusiveAdd']
      .map(
        (name) => `fn emulated${name}(value: u32) -> u32 {
          let side = u32(place % 4u < ${cut}u);
          return subgroup${name}(vec2u(1u - side, side) * value)[side];
        }`,
      )
      .join('\n'),
  );

/**
 * Makes each workgroup one subgroup, whose members count in the reverse of their places. Votes become barriers, so
 * this compiles only if the compiler can prove that the whole subgroup reaches each of them.
 */
export const wholeWorkgroup = (code) =>
  emulate(
    code,
    `var<workgroup> total: atomic<u32>;
    fn emulatedExclusiveAdd(one: u32) -> u32 { return emulatedAdd(one) - 1u - place; }
    ${['Or', 'Max', 'Add']
      .map(
        (name) => `fn emulated${name}(value: u32) -> u32 {
          atomic${name}(&total, value);
          let result = workgroupUniformLoad(&total);
          atomicStore(&total, 0u);
          workgroupBarrier();
          return result;
        }`,
      )
      .join('\n')}`,
  );

/** Runs `work` while the device rewrites the shaders that use subgroups. Gives all the shaders as Weft wrote them. */
export async function withSubgroups(device, rewrite, work) {
  const create = device.createShaderModule;
  const shaders = [];
  device.createShaderModule = ({ code, ...rest }) => {
    shaders.push(code);
    return create.call(device, {
      ...rest,
      code: code.startsWith('enable subgroups;') ? rewrite(code) : code,
    });
  };
  await work().finally(() => (device.createShaderModule = create));
  return shaders;
}
