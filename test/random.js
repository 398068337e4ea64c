export { Random } from '../dist/lab/random.js';
