// A crew is a subgroup that does a warp's job by itself, and agrees by votes where a workgroup needs barriers. After
// Li and others, "Warp-Consolidation: A Novel Execution Model for GPUs" (2018).
//
// WGSL says neither how large a subgroup is, nor that it is full, nor which invocations are in it, so a crew counts
// itself. Nor does it order memory within a subgroup, so no member reads a word that another writes in the dispatch.

enable subgroups;
// Every vote is reached by the whole subgroup. Compilers do not see that a vote gives all its members one result.
diagnostic(off, subgroup_uniformity);

fn crew_size() -> u32 {
  return subgroupAdd(1u);
}

/** This invocation's number in its crew, from 0 with no gaps. */
fn crew_member() -> u32 {
  return subgroupExclusiveAdd(1u);
}
