import { Heap } from 'weft-stm';

/**
 * Drops the named containers and closes `heap`. Returns a new member, which holds nothing but its workspace, so that
 * its `bytesUsed` can be compared exactly with that of a new heap.
 */
export function emptied(heap, names) {
  for (const name of names) heap.drop(name);
  for (const name of names) {
    // A directory cell that was evicted keeps its record until it is next written, even if the name is gone.
    heap.array(name, 'f64', 0);
    heap.drop(name);
  }
  const successor = Heap.attach(heap.handle);
  heap.close();
  return successor;
}
