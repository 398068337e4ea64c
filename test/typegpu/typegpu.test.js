// One process for all, since loading the bundler, the plugin and TypeGPU takes longer than most of the tests.

import './agreement.js';
import './manual.js';
import './refusals.js';
