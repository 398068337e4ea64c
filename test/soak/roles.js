// The stress tests' roles that the soak hires.

export { auditor as bankAuditor, historian, rotator, teller } from '../stress/roles/bank.js';
export { dropper, user } from '../stress/roles/containers.js';
export { auditor as depotAuditor, demolisher, mover, restocker } from '../stress/roles/depot.js';
export { registrar } from '../stress/roles/diarists.js';
export { hoarder } from '../stress/roles/hoarders.js';
export { adder, doctor, raiser } from '../stress/roles/invariants.js';
export { proofreader, relay, scribe } from '../stress/roles/messages.js';
export { modeller } from '../stress/roles/modellers.js';
export { squeezer } from '../stress/roles/squeezers.js';
export { builder, tallier } from '../stress/roles/victims.js';
