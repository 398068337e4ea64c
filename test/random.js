export { Random } from '#random';
