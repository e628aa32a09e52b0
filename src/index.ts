export { TspkgError } from './errors.ts';
