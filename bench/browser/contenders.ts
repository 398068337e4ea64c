import type { Contender } from '../bank/contender.js';
import * as mutex from '../bank/contenders/mutex.js';
import * as weft from '../bank/contenders/weft.js';

export type ContenderName = 'Weft' | 'mutex';

export const CONTENDERS: Record<ContenderName, Required<Contender>> = { Weft: weft, mutex };
