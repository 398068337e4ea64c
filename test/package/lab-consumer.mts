// Compiled against the packed package, which leaves out the declarations that no entry point reaches.

import { simulate } from 'weft-stm/lab';

export type Run = ReturnType<typeof simulate>;
