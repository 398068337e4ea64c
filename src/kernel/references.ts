// An object is a few cells and some bytes that never change. A reference to one is a double from 2^52 on, so that
// JavaScript can hold it, and it gives the object's addresses without a load:
//
//   tag (16) | class, high half (4) | first cell / 16 (28) | class, low half (4)
//
// The tag is the container's to use. A class is a form and a size; objects of one class share slabs.

import { CELL_BYTES, Form, PAGE_BYTES } from './abi';

/** The bits of the double 2^52, whose mantissa holds whole numbers as they are. */
const TWO_TO_THE_52: u64 = 0x4330000000000000;
const HALF_CLASS: u32 = 15;
const TAG_SHIFT: u64 = 36;

/** Sizes rise by 16 bytes up to 128, then in four steps to each doubling, up to 32 KiB. */
const GRAIN: usize = 16;
const EVEN_SIZES: u32 = 8;
const STEPS_PER_DOUBLING: u32 = 4;
const LARGEST_STRIDE: usize = 32768;
/** The size of objects that have a slab each. */
const OUTSIZE: u32 = 40;
const SIZES: u32 = OUTSIZE + 1;
export const OBJECT_CLASSES: u32 = SIZES * (Form.SixteenCells + 1);

/** The first cells of a slab are its header. */
const SLAB_HEADER_BYTES: usize = 8 * CELL_BYTES;

export function classFor(form: Form, bytes: usize): u32 {
  return form * SIZES + sizeFor(bytes);
}

function sizeFor(bytes: usize): u32 {
  if (bytes > LARGEST_STRIDE) return OUTSIZE;
  const grains = ((bytes - 1) / GRAIN) as u32;
  if (grains < EVEN_SIZES) return grains;
  const doublings = 32 - clz(grains / EVEN_SIZES);
  return doublings * STEPS_PER_DOUBLING + (grains >> doublings);
}

export function isOutsize(objectClass: u32): bool {
  return objectClass % SIZES === OUTSIZE;
}

/** The distance between two objects' bytes. For an outsize object, more than for any other. */
export function strideOf(objectClass: u32): usize {
  const size = objectClass % SIZES;
  if (size < EVEN_SIZES) return (size + 1) * GRAIN;
  const doublings = size / STEPS_PER_DOUBLING - 1;
  return ((STEPS_PER_DOUBLING + (size % STEPS_PER_DOUBLING) + 1) << doublings) * GRAIN;
}

/** The distance between two objects' cells, as a power of two. */
function cellShiftOf(objectClass: u32): u32 {
  const form = objectClass / SIZES;
  if (form <= (Form.Hinted as u32)) return 4;
  return form === (Form.SixteenCells as u32) ? 8 : form + 3;
}

/** How many objects' cells fit in a slab's one page of them. */
export function mostObjects(objectClass: u32): u32 {
  return ((PAGE_BYTES - SLAB_HEADER_BYTES) as u32) >> cellShiftOf(objectClass);
}

export function cellInSlab(slab: usize, objectClass: u32, index: u32): usize {
  return slab + SLAB_HEADER_BYTES + (index << cellShiftOf(objectClass));
}

export function referenceTo(cell: usize, objectClass: u32): f64 {
  const low = (cell as u64) | (objectClass & HALF_CLASS);
  return reinterpret<f64>(TWO_TO_THE_52 | (((objectClass >> 4) as u64) << 32) | low);
}

export function cellOf(reference: f64): usize {
  return (reinterpret<u64>(reference) as u32) & ~HALF_CLASS;
}

export function classOf(reference: f64): u32 {
  const bits = reinterpret<u64>(reference);
  return ((((bits >> 32) as u32) & HALF_CLASS) << 4) | ((bits as u32) & HALF_CLASS);
}

/** The address of the object's length, which its bytes follow. */
// @inline
export function storageOf(reference: f64): usize {
  const cell = cellOf(reference);
  const objectClass = classOf(reference);
  const withinPage = cell % PAGE_BYTES;
  const index = (withinPage - SLAB_HEADER_BYTES) >> cellShiftOf(objectClass);
  return cell - withinPage + PAGE_BYTES + index * strideOf(objectClass);
}

export function tagOf(reference: f64): u32 {
  return (reinterpret<u64>(reference) >> TAG_SHIFT) as u16;
}

export function withTag(reference: f64, tag: u32): f64 {
  return reinterpret<f64>(reinterpret<u64>(reference) | ((tag as u64) << TAG_SHIFT));
}
